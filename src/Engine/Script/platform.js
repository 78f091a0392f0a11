// Timers, listeners and animations that no fault of ours can escape from into the page.
import { builtIns } from "./builtins.js";

export const RESERVED_HOST = "overlay.myadchoices.invalid";
export const MAX_URL_LENGTH = 16384;
export const isTop = window === window.top;

// Marks a document that runs its own copy of the script.
export const OWN_COPY = Symbol.for("myadchoices");

// Anything smaller is a pixel, a cookie sync or an icon.
export const LEAST_WIDTH = 40;
export const LEAST_HEIGHT = 14;

export function randomId() {
  let id = "";
  crypto.getRandomValues(new Uint8Array(16)).forEach((byte) => (id += byte.toString(16).padStart(2, "0")));
  return id;
}

// A service worker sees the page's fetches and images, and may answer them with anything.
export function hasServiceWorker() {
  try {
    return Boolean(navigator.serviceWorker?.controller);
  } catch {
    return false;
  }
}

/** @param {unknown} fault */
function logFault(fault) {
  window.console?.debug?.("MyAdChoices", fault);
}

/**
 * Keeps a fault of ours, or of a built-in that the page has broken, out of the page's error handlers.
 * @template {unknown[]} Arguments
 * @param {(...values: Arguments) => unknown} work May be asynchronous.
 * @returns {(...values: Arguments) => void}
 */
export function guarded(work) {
  return (...values) => {
    try {
      /** @type {Promise<unknown> | undefined} */ (work(...values))?.catch?.(logFault);
    } catch (fault) {
      logFault(fault);
    }
  };
}

/**
 * @param {() => unknown} work
 * @param {number} milliseconds
 */
export function later(work, milliseconds) {
  return setTimeout(guarded(work), milliseconds);
}

/**
 * Runs the work once, a while after the first of many calls.
 * @param {number} milliseconds
 * @param {() => unknown} work
 */
export function batched(milliseconds, work) {
  let waiting = false;
  return () => {
    if (!waiting) {
      waiting = true;
      later(() => {
        waiting = false;
        return work();
      }, milliseconds);
    }
  };
}

/**
 * Adding one listener twice does nothing, so this is safe to repeat after `document.open()`, which drops them all.
 * @template {Event} Kind
 * @param {EventTarget} target
 * @param {string} type
 * @param {(event: Kind) => void} listener
 */
export function listen(target, type, listener) {
  builtIns.addEventListener.call(target, type, /** @type {EventListener} */ (listener), true);
}

/**
 * Gives an element styles by an animation, which changes no markup and needs nothing from the page's CSP.
 * @param {Element} element
 * @param {Record<string, string>} styles
 * @param {number} [milliseconds] Without it, until the animation is cancelled.
 */
export function restyle(element, styles, milliseconds) {
  const animation = builtIns.animate.call(element, [styles, styles], milliseconds ?? { fill: "forwards" });
  animation.persist();
  return animation;
}
