// What a teacher and a student share in asking a room again and again.

// Asking again would not help: the room is gone, is full, or belongs to another teacher.
export const isShutOut = ({ status, isOurs }) => isOurs && [403, 409, 410].includes(status);

const LONGEST_WAIT = 5000;

export const newSecret = () =>
  [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");

// Runs `task` again and again, never twice at once, until it is stopped. It may return the wait before its next
// run, which is otherwise a second. `soon` runs it without that wait. A slow answer lengthens the wait, so that a
// crowded server spends its time on votes and taps.
export function repeating(task) {
  let [timer, running, wanted, stopped] = [undefined, false, false, false];
  async function soon() {
    clearTimeout(timer);
    wanted = running;
    if (running || stopped) return;
    running = true;
    const began = performance.now();
    let wait;
    try {
      wait = await task();
    } finally {
      running = false;
      const whenCrowded = Math.min(4 * (performance.now() - began), LONGEST_WAIT);
      timer = setTimeout(soon, wanted ? 0 : Math.max(wait ?? 1000, whenCrowded));
    }
  }
  // A locked phone stops its timers.
  const wake = () => document.hidden || soon();
  document.addEventListener("visibilitychange", wake);
  setTimeout(soon);
  const stop = () => {
    stopped = true;
    document.removeEventListener("visibilitychange", wake);
  };
  return { soon, stop };
}
