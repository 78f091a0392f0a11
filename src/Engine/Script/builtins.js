// The browser's own classes and functions, taken before the page can replace them with its own.
// The modules share one scope once joined, so every use of `Map` or `Promise` in them means the one kept here.

/**
 * What the small script of a frame leaves for the whole one, which may start after the page's scripts have run.
 * Browsers keep frames for long, so a later release must still understand this.
 * @typedef {object} Handover
 * @property {object} builtIns
 * @property {ShadowRoot[]} shadowRoots
 * @property {MessageEvent[]} notes What its relatives have said so far.
 * @property {(onShadowRoot: (root: ShadowRoot) => void) => void} stop
 */

export const handover = /** @type {{ handover?: Handover } | null} */ (document.currentScript)?.handover;

function takeBuiltIns() {
  const view = window;
  /** @param {string} name @returns {(this: Window) => number} */
  const getter = (name) => /** @type {() => number} */ (view.Object.getOwnPropertyDescriptor?.(view, name)?.get);
  const { AbortSignal, Array, Boolean, DOMRect, Map, Math, MutationObserver, Number, Object, PerformanceObserver, Promise } = view;
  const { Proxy, Reflect, ResizeObserver, Set, String, Symbol, Uint8Array, URL, URLSearchParams, WeakMap, WeakSet, WebSocket } = view;
  const { addEventListener, clearTimeout, crypto, CSS, fetch, getComputedStyle, history, navigator, parent, performance } = view;
  return {
    ...{ AbortSignal, Array, Boolean, DOMRect, Map, Math, MutationObserver, Number, Object, PerformanceObserver, Promise },
    ...{ Proxy, Reflect, ResizeObserver, Set, String, Symbol, Uint8Array, URL, URLSearchParams, WeakMap, WeakSet, WebSocket },
    ...{ addEventListener, clearTimeout, crypto, CSS, fetch, getComputedStyle, history, navigator, parent, performance },
    setTimeout: view.setTimeout,
    requestAnimationFrame: view.requestAnimationFrame,
    animate: view.Element.prototype?.animate,
    stringify: view.JSON.stringify,
    parse: view.JSON.parse,
    innerWidth: getter("innerWidth"),
    innerHeight: getter("innerHeight"),
  };
}

export const builtIns = { ...takeBuiltIns(), ...handover?.builtIns };
export const { AbortSignal, Array, Boolean, DOMRect, Map, Math, MutationObserver, Number, Object, PerformanceObserver, Promise } = builtIns;
export const { Proxy, Reflect, ResizeObserver, Set, String, Symbol, Uint8Array, URL, URLSearchParams, WeakMap, WeakSet } = builtIns;
export const { clearTimeout, crypto, CSS, fetch, getComputedStyle, history, navigator, parent, performance } = builtIns;
export const { requestAnimationFrame, setTimeout, WebSocket } = builtIns;
