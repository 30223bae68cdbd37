// How the parts of the page hear of each other, without importing each other.
//   change   settings have changed, and a reply is awaited
//   reply    a first paint has come: (reply, previous reply)
//   arrive   it is that of another place, by a link or by Back: (the height to scroll to)
//   silence  the server did not answer, and will be asked again
//   rest     no more replies are awaited
//   content  what is on show has changed, by a reply or by a layer
//   written  the slots have been filled
//   reworded a script has changed the words in a slot
//   layers   the state of a layer has changed
//   step     the player has moved
//   carried  a key that stays in the address has changed
//   press    a clicker is about to turn a lesson's step: ({ way, taken }). Whoever sets `taken` has the press
//   invite   the way to join should fill the screen
//   answered a step's own question has been answered, and
//   poll     a class has news of that question: see lessons/question.mjs
//   point    a point that sets nothing by itself was clicked: (plot, its customdata)
//   palette  the colours have changed, or the means to draw with them have come
const listeners = new Map();

export function on(name, listener) {
  listeners.set(name, [...(listeners.get(name) ?? []), listener]);
}

export function emit(name, ...details) {
  for (const listener of listeners.get(name) ?? []) listener(...details);
}

// For the buttons whose data-action is `name`.
export const onAction = (name, listener) => on(`action:${name}`, listener);

// A view's buttons can be on show before its script has arrived. The latest press of one waits here.
let earlyPress;

export function runAction(button) {
  const name = `action:${button.dataset.action}`;
  if (listeners.has(name)) emit(name, button);
  else earlyPress = button;
}

// To be called when more scripts have started. A press is dropped if its button is no longer on show.
export function runEarlyPress() {
  const button = earlyPress;
  earlyPress = undefined;
  if (button?.getClientRects().length) runAction(button);
}
