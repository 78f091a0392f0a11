// Keeps what may be an ad from being painted until its overlay is there. A hold ends by itself if the script fails.
import { restyle } from "./platform.js";

const LONGEST_HOLD = 5000;
const MAX_SUSPECTS = 300;

/**
 * @param {Element} element
 * @param {Record<string, string>} [hidden]
 * @param {number} [longest]
 * @returns {() => void} Shows it again.
 */
export function hold(element, hidden = { opacity: "0" }, longest = LONGEST_HOLD) {
  const animation = restyle(element, hidden, longest);
  return () => animation.finish();
}

/** What the proxy has been asked about, and has not yet answered for. */
export class Suspects {
  /** @type {Map<Element, () => void>} */
  #held = new Map();

  /** @param {Element | null} element */
  hold(element) {
    if (element && !this.#held.has(element) && this.#held.size < MAX_SUSPECTS) {
      this.#held.set(element, hold(element));
    }
  }

  release() {
    this.#held.forEach((release) => release());
    this.#held.clear();
  }
}
