// What an element shows, and whether that is the page's own.
import { clickUrlOf, destinationOf } from "./clicks.js";
import { OWN_COPY } from "./platform.js";
import { areaOf, firstElementsOf, isBigEnough } from "./shapes.js";
import { isExitWord, isOnlyLabel, wordsOf } from "./words.js";

/** @import { Knowledge } from "./finder.js" */

export const FIELDS = "input:not([type=hidden],[type=image],[type=checkbox],[type=radio]),textarea,select";
const MEDIA = "img,svg,canvas,video,object,embed,iframe";
const MAX_CONTENT_PARTS = 300;
const MAX_OWN_LINKS = 50;

/**
 * The frame's document, if it is same-origin and has no copy of the script.
 * @param {Element} element
 */
export function innerDocument(element) {
  const frame = /** @type {HTMLIFrameElement} */ (element);
  const inner = element.localName === "iframe" ? frame.contentDocument : null;
  const stillLoading = inner?.URL === "about:blank" && !inner.body?.firstChild && (frame.srcdoc || /^https?:/.test(frame.src));
  return inner && !stillLoading && !(OWN_COPY in inner) ? inner : null;
}

/** @param {Element} element */
export function isMedium(element) {
  return element.matches(MEDIA) || getComputedStyle(element).backgroundImage.includes("url(");
}

/**
 * The first picture, frame or film of some size in the element.
 * @param {Element} element
 */
export function mediumIn(element) {
  return firstElementsOf(element, MAX_CONTENT_PARTS).find((part) => isMedium(part) && isBigEnough(part)) ?? null;
}

/**
 * The first thing that is shown in the element. Null if it is empty, or has only a label.
 * @param {Element} element
 * @param {Pick<Knowledge, "relatives">} knowledge
 * @returns {Element | null}
 */
export function contentOf(element, knowledge) {
  for (const part of firstElementsOf(element, MAX_CONTENT_PARTS)) {
    if (!isMedium(part) || !isBigEnough(part)) {
      continue;
    }
    const inner = innerDocument(part)?.documentElement;
    const isEmptyFrame = part.localName === "iframe" && knowledge.relatives.claimOf(/** @type {HTMLIFrameElement} */ (part)) === "empty";
    const shown = inner ? contentOf(inner, knowledge) : isEmptyFrame ? null : part;
    if (shown) {
      return shown;
    }
  }
  const words = wordsOf(element);
  return words && !isOnlyLabel(words) && !isExitWord(words) ? element : null;
}

/**
 * A form, or a link that stays on the site: a listing or a story, whatever its box is called.
 * @param {Element} box
 * @param {Pick<Knowledge, "questions">} knowledge
 */
export function hasOwnContent(box, { questions }) {
  const staysOnSite = (/** @type {Element} */ link) => {
    const url = clickUrlOf(link);
    const facts = url ? questions.factsOf(url) : null;
    return url ? facts?.own && !facts.ad : destinationOf(link) !== "";
  };
  const isContent = (/** @type {Element} */ link) => {
    const words = wordsOf(link);
    return words ? !isOnlyLabel(words) && !isExitWord(words) && !/advertis|ad-free|\bads?\b/i.test(words) : areaOf(link) > 3000;
  };
  const links = [box, ...box.querySelectorAll("a[href]")].slice(0, MAX_OWN_LINKS);
  return box.querySelector(FIELDS) !== null || links.some((link) => staysOnSite(link) && isContent(link));
}
