// What the copies of the script in a page and its frames tell each other. Pages can read and
// forge these notes, so they hold no content and nothing about a verdict.
import { fromJson, toJson } from "./json.js";
import { guarded, isTop, later, randomId } from "./platform.js";

/**
 * What a frame says that it shows. "plain" is something that it does not know for an ad.
 * @typedef {"empty" | "plain" | "ad" | "ad-with-landing"} Claim
 */

const NOTE_PREFIX = '{"myadchoices":';
const PAGE_ID_WAIT = 700;

/**
 * @param {MessageEventSource | null} target
 * @param {string} kind
 * @param {string | null} [value]
 */
function post(target, kind, value) {
  /** @type {Window | null} */ (target)?.postMessage(toJson({ myadchoices: kind, value }), "*");
}

export class Relatives {
  /** Names the top-level document to the proxy. */
  pageId = isTop ? randomId() : /** @type {string | null} */ (null);
  /** The parent knows more about this frame's ad, and covers it. */
  coveredByParent = false;
  /** The parent has this frame in one of its ad slots. */
  inSlot = false;
  /** Some frame has said that it covers an ad. */
  anyClaimedAd = false;
  /** @type {(frame: MessageEventSource | null) => void} Null when the note is about this document. */
  onChange = () => {};

  /** @type {WeakMap<MessageEventSource, Claim>} */
  #claims = new WeakMap();
  /** @type {Claim | null} */
  #lastClaim = null;
  /** @type {Promise<void> | null} */
  #pageIdKnown = null;
  #pageIdArrived = () => {};

  onNote = guarded((/** @type {MessageEvent} */ event) => {
    if (typeof event.data !== "string" || !event.data.startsWith(NOTE_PREFIX) || !event.source) {
      return;
    }
    event.stopImmediatePropagation();
    const { myadchoices: kind, value } = fromJson(event.data);
    if (kind === "which-page" && isTop && /** @type {Window} */ (event.source).top === window) {
      post(event.source, "page", this.pageId);
    } else if (kind === "page" && !isTop && event.source === window.top) {
      this.pageId = String(value);
      this.#pageIdArrived();
    } else if (kind === "claim") {
      this.#claims.set(event.source, value);
      this.anyClaimedAd ||= String(value).startsWith("ad");
      this.onChange(event.source);
    } else if (!isTop && ((kind === "covered" && !this.coveredByParent) || (kind === "in-slot" && !this.inSlot))) {
      this[kind === "covered" ? "coveredByParent" : "inSlot"] = true;
      this.onChange(null);
    }
  });

  /** Settles when the page has named itself, or has failed to. */
  askWhichPage() {
    return (this.#pageIdKnown ??= new Promise((resolve) => {
      if (this.pageId) {
        resolve();
        return;
      }
      this.#pageIdArrived = resolve;
      later(resolve, PAGE_ID_WAIT);
      post(window.top, "which-page");
    }));
  }

  /** @param {Claim | null} claim Null leaves the frame to its parent. */
  tellParent(claim) {
    if (claim !== this.#lastClaim) {
      this.#lastClaim = claim;
      post(parent, "claim", claim);
    }
  }

  /**
   * @param {HTMLIFrameElement} frame
   * @param {"covered" | "in-slot"} note
   */
  tell(frame, note) {
    post(frame.contentWindow, note);
  }

  /** @param {HTMLIFrameElement} frame */
  claimOf(frame) {
    return frame.contentWindow ? this.#claims.get(frame.contentWindow) : undefined;
  }
}
