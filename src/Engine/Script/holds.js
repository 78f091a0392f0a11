// Keeps what may be an ad from being painted until its overlay is there. An animation changes no
// markup, needs nothing from the page's CSP, and ends by itself if the script fails.
const LONGEST_HOLD = 5000;

/** @type {Map<Element, () => void>} */
const suspects = new Map();

/**
 * @param {Element} element
 * @returns {() => void} Shows it again.
 */
export function hold(element) {
  const animation = element.animate({ opacity: [0, 0] }, LONGEST_HOLD);
  return () => animation.finish();
}

/** @param {Element | null} element */
export function holdSuspect(element) {
  if (element && !suspects.has(element)) {
    suspects.set(element, hold(element));
  }
}

export function releaseSuspects() {
  suspects.forEach((release) => release());
  suspects.clear();
}
