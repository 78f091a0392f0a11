// The script runs before the page's own, so these are the browser's functions and not a page's wrappers.
export const nativeFetch = window.fetch.bind(window);
export const later = window.setTimeout.bind(window);
export const cancelLater = window.clearTimeout.bind(window);
export const every = window.setInterval.bind(window);
export const beforePaint = window.requestAnimationFrame.bind(window);
export const now = performance.now.bind(performance);
export const NativeMutationObserver = MutationObserver;
export const NativeResizeObserver = ResizeObserver;
export const NativeWebSocket = WebSocket;
export const toJson = JSON.stringify;
export const fromJson = JSON.parse;

export const RESERVED_HOST = "overlay.myadchoices.invalid";
export const isTop = window === window.top;

// Marks a document that runs its own copy of the script.
export const OWN_COPY = Symbol.for("myadchoices");

export function randomId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

// A service worker sees the page's fetches and images, and may answer them with anything.
export function hasServiceWorker() {
  try {
    return Boolean(navigator.serviceWorker?.controller);
  } catch {
    return false;
  }
}

/**
 * Keeps a fault of ours out of the page's error handlers.
 * @template {unknown[]} Arguments
 * @param {(...values: Arguments) => void} work
 * @returns {(...values: Arguments) => void}
 */
export function guarded(work) {
  return (...values) => {
    try {
      work(...values);
    } catch (fault) {
      console.debug("MyAdChoices", fault);
    }
  };
}

/**
 * Runs the work once, a while after the first of many calls.
 * @param {number} milliseconds
 * @param {() => void} work
 */
export function batched(milliseconds, work) {
  let waiting = false;
  const run = guarded(() => {
    waiting = false;
    work();
  });
  return () => {
    if (!waiting) {
      waiting = true;
      later(run, milliseconds);
    }
  };
}
