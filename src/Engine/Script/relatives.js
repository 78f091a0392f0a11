// What the copies of the script in a page and its frames tell each other. Pages can read and
// forge these notes, so they hold no content and nothing about a verdict.
import { fromJson, guarded, isTop, later, randomId, toJson } from "./platform.js";

/** @typedef {"empty" | "ad" | "ad-with-landing"} Claim */

const NOTE_PREFIX = '{"myadchoices":';
const PAGE_ID_WAIT = 700;

export const family = {
  /** Names the top-level document to the proxy. */
  pageId: isTop ? randomId() : /** @type {string | null} */ (null),
  /** The parent knows more about this frame's ad, and covers it. */
  coveredByParent: false,
  /** @type {WeakMap<MessageEventSource, Claim>} */
  claims: new WeakMap(),
  onChange: () => {},
};

let pageIdArrived = () => {};
/** @type {Claim | null} */
let lastClaim = null;

/** @type {Promise<void>} */
export const pageIdKnown = new Promise((resolve) => {
  pageIdArrived = resolve;
  later(resolve, isTop ? 0 : PAGE_ID_WAIT);
});

/**
 * @param {MessageEventSource | null} target
 * @param {string} kind
 * @param {string | null} [value]
 */
function post(target, kind, value) {
  /** @type {Window | null} */ (target)?.postMessage(toJson({ myadchoices: kind, value }), "*");
}

const onNote = guarded((/** @type {MessageEvent} */ event) => {
  if (typeof event.data !== "string" || !event.data.startsWith(NOTE_PREFIX) || !event.source) {
    return;
  }
  event.stopImmediatePropagation();
  const { myadchoices: kind, value } = fromJson(event.data);
  if (kind === "which-page" && isTop && /** @type {Window} */ (event.source).top === window) {
    post(event.source, "page", family.pageId);
  } else if (kind === "page" && !isTop && event.source === window.top) {
    family.pageId = String(value);
    pageIdArrived();
  } else if (kind === "claim") {
    family.claims.set(event.source, value);
    family.onChange();
  } else if (kind === "covered" && !family.coveredByParent) {
    family.coveredByParent = true;
    family.onChange();
  }
});

/**
 * Safe to repeat, and must be: `document.open()` drops a window's listeners.
 * @param {Window} view
 */
export function listenForNotes(view) {
  view.addEventListener("message", onNote, true);
}

export function askWhichPage() {
  if (!family.pageId) {
    post(window.top, "which-page");
  }
}

/** @param {Claim} claim */
export function tellParent(claim) {
  if (claim !== lastClaim) {
    lastClaim = claim;
    post(window.parent, "claim", claim);
  }
}

/** @param {HTMLIFrameElement} frame */
export function tellCovered(frame) {
  post(frame.contentWindow, "covered");
}

/** @param {HTMLIFrameElement} frame */
export function claimOf(frame) {
  return frame.contentWindow ? family.claims.get(frame.contentWindow) : undefined;
}
