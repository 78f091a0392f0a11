// When work runs. Nothing here repeats by itself: each run follows a call.
import { batched, guarded, later } from "./platform.js";

const UNPAINTED_WAIT = 200;
const LONGEST_REST = 2000;
const REST_PER_WORK = 50;

/**
 * Runs the work once before the next paint, when layout is due anyway and so costs the page least.
 * @param {() => void} work
 */
export function beforePaint(work) {
  let due = false;
  const run = guarded(() => {
    if (due) {
      due = false;
      work();
    }
  });

  // Browsers paint nothing in hidden tabs and off-screen frames, so a timer backs that up.
  const runAnyway = batched(UNPAINTED_WAIT, run);
  return () => {
    if (!due) {
      due = true;
      requestAnimationFrame(run);
      runAnyway();
    }
  };
}

/**
 * Like `batched`, with a longer wait after a slow run, so that a page which never stops changing loses about 2% to it.
 * @param {number} leastWait
 * @param {() => void} work
 */
export function paced(leastWait, work) {
  let waiting = false;
  let restUntil = 0;
  const run = () => {
    waiting = false;
    const began = performance.now();
    work();
    const ended = performance.now();
    restUntil = ended + Math.min(LONGEST_REST, (ended - began) * REST_PER_WORK);
  };
  return () => {
    if (!waiting) {
      waiting = true;
      later(run, Math.max(leastWait, restUntil - performance.now()));
    }
  };
}
