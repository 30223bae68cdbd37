// Plays a route. Every frame comes from the reply that is already here.
window.navsw ??= {};
navsw.player = (() => {
  let captions = [];
  let step = 0;
  let timer;

  const last = () => Math.max(captions.length - 1, 0);

  function showCaption() {
    const caption = navsw.page.byId("player-caption");
    caption.setAttribute("aria-live", timer ? "off" : "polite");
    caption.textContent = captions[step] ?? "";
    navsw.page.byId("play").textContent = timer ? "Pause" : "Play";
  }

  function stop() {
    clearTimeout(timer);
    timer = undefined;
  }

  function goTo(target) {
    step = Math.min(Math.max(target, 0), last());
    showCaption();
    navsw.figures.paint();
  }

  function run(from) {
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const pace = calm ? 1200 : Math.min(Math.max(12000 / last(), 150), 700);
    timer = from < last() ? setTimeout(() => run(step + 1), pace) : undefined;
    goTo(from);
  }

  // A new route shows whole: nothing moves until it is asked to.
  function load(reply) {
    if (JSON.stringify(reply.captions) === JSON.stringify(captions)) return;
    stop();
    captions = reply.captions;
    step = last();
    navsw.page.setHidden(navsw.page.byId("player"), !captions.length);
    showCaption();
  }

  function jump(target) {
    stop();
    goTo(target);
  }

  const actions = {
    play: () => (timer ? jump(step) : run(step === last() ? 0 : step)),
    rewind: () => jump(0),
    back: () => jump(step - 1),
    forward: () => jump(step === last() ? 0 : step + 1),
  };

  return { load, actions, step: () => step };
})();
