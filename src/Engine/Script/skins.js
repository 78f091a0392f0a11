// A skin is an ad that is the page's background, seen on both sides of the content.
import { mediumIn } from "./contents.js";
import { backgroundsOf } from "./pictures.js";
import { isTop } from "./platform.js";
import { boxOf, lineOf, viewportOf } from "./shapes.js";
import { wordsOf } from "./words.js";

/** @import { Finding, Knowledge, Reading } from "./finder.js" */

const TALL = 0.6;
const WIDE = 0.9;
const MAX_WRAPPER_WORDS = 600;

/** @param {Element} element */
function isOnPage(element) {
  return isTop && element.ownerDocument === document;
}

/** @param {Element} element */
export function isTallAndAfloat(element) {
  const isTall = isOnPage(element) && boxOf(element).height >= viewportOf(document).height * TALL;
  return isTall && [element, element.parentElement].some((part) => part && /fixed|absolute/.test(getComputedStyle(part).position));
}

/**
 * A wrapper of the content, or a large sheet that paints nothing. Covering either would hide the page.
 * @param {Element} anchor
 */
export function catchesClicksForSkin(anchor) {
  if (!isOnPage(anchor)) {
    return false;
  }
  const isWide = boxOf(anchor).width >= viewportOf(document).width * WIDE;
  if (anchor.matches("html,body") || (isWide && (anchor.querySelector("main,article") || wordsOf(anchor).length > MAX_WRAPPER_WORDS))) {
    return true;
  }
  const isClear = () => getComputedStyle(anchor).backgroundColor === "rgba(0, 0, 0, 0)" && !mediumIn(anchor) && !wordsOf(anchor);
  return isTallAndAfloat(anchor) && isClear() && (isWide || skinBehind(anchor) !== null);
}

/**
 * The element that bears the picture which shows behind the anchor.
 * @param {Element} anchor
 */
export function skinBehind(anchor) {
  const isWide = (/** @type {Element} */ part) => part.matches("html,body") || boxOf(part).width >= viewportOf(document).width * WIDE;
  return [...lineOf(anchor), document.body].find((part) => part && isWide(part) && backgroundsOf(part).length > 0) ?? null;
}

/**
 * A skin may have no link that can be read, and is then known by where its picture comes from.
 * @param {Element} element The root or the body.
 * @param {Pick<Knowledge, "questions">} knowledge
 * @returns {Reading}
 */
export function readBackground(element, { questions }) {
  const source = backgroundsOf(element).find((url) => questions.isAd("pictures", url));
  return source ? { finding: { kind: "skin", element, links: [], source }, scope: null } : null;
}
