// Grows each ad link into the box that a person would call the ad: picture, headline and label.
import { areaOf, isBigEnough, wordsOf } from "./shapes.js";

/**
 * @typedef {object} AdLink
 * @property {HTMLAnchorElement | null} anchor Null for a URL read from markup.
 * @property {string} url
 * @property {string | null} landing
 * @property {string} target
 */

const PAGE_STRUCTURE = "body,main,nav,header,footer,form,dialog";
const MAX_WORDS_OUTSIDE_LINKS = 200;
const MAX_GROWTH = 3;
const CARD_AREA = 130000;
const LABEL_AREA = 3000;
const LABEL_LENGTH = 20;

/**
 * A link in the middle of a sentence is the author's, whoever pays for it.
 * @param {HTMLAnchorElement} anchor
 */
function isInProse(anchor) {
  const beside = [anchor.previousSibling, anchor.nextSibling].map((node) => (node?.nodeType === Node.TEXT_NODE ? node.textContent : ""));
  return beside.join("").trim().length > 30 && !anchor.querySelector("img,picture,video");
}

/**
 * @param {Element} parent
 * @param {Element} item
 * @param {Set<Element | null>} own The links that lead where the item's does.
 * @param {Set<Element | null>} adAnchors
 */
function belongsToItem(parent, item, own, adAnchors) {
  const area = areaOf(parent);
  if (
    parent.matches(PAGE_STRUCTURE) ||
    area > Math.max(areaOf(item) * MAX_GROWTH, CARD_AREA) ||
    parent.querySelector("input,textarea,select,h1")
  ) {
    return false;
  }
  if ([...parent.querySelectorAll("iframe")].some((frame) => !item.contains(frame) && areaOf(frame) > LABEL_AREA)) {
    return false;
  }
  let wordsOutside = wordsOf(parent).length;
  let pictures = 0;
  for (const anchor of parent.querySelectorAll("a")) {
    if (!own.has(anchor) && (adAnchors.has(anchor) || areaOf(anchor) > LABEL_AREA || !anchor.target)) {
      return false;
    }
    wordsOutside -= wordsOf(anchor).length;
    pictures += Number(own.has(anchor) && areaOf(anchor) > LABEL_AREA * 5);
  }

  // Two large links side by side with nothing else are two cards for the same advertiser.
  const twoCards = pictures > 1 && wordsOf(item).length > 20 && wordsOf(parent).length >= wordsOf(item).length * 2;
  return wordsOutside <= MAX_WORDS_OUTSIDE_LINKS && !twoCards;
}

/**
 * An empty wrapper, or one that adds only a label, is the page's and stays uncovered.
 * @param {Element} parent
 * @param {Element} item
 * @param {Set<Element | null>} own
 */
function addsContent(parent, item, own) {
  const parts = [...parent.querySelectorAll("a,img,video,canvas,[style*=background-image]")];
  return (
    parts.some((part) => !item.contains(part) && (own.has(part) || areaOf(part) > LABEL_AREA)) ||
    wordsOf(parent).length > wordsOf(item).length + LABEL_LENGTH ||
    getComputedStyle(parent).backgroundImage !== "none"
  );
}

/**
 * @param {AdLink[]} links Of one document.
 * @returns {Map<Element, AdLink[]>}
 */
export function itemsOf(links) {
  /** @type {Map<Element, AdLink[]>} */
  const items = new Map();
  const adAnchors = new Set(links.map((link) => link.anchor));
  for (const { anchor, target } of links) {
    if (!anchor || isInProse(anchor) || [...items.keys()].some((item) => item.contains(anchor))) {
      continue;
    }
    const alike = links.filter((link) => link.target === target);
    const own = new Set(alike.map((link) => link.anchor));

    /** @type {Element} */
    let item = anchor;
    for (let parent = item.parentElement; parent && belongsToItem(parent, item, own, adAnchors); parent = parent.parentElement) {
      item = addsContent(parent, item, own) ? parent : item;
    }
    if (isBigEnough(item)) {
      items.set(
        item,
        alike.filter((link) => item.contains(link.anchor)),
      );
    }
  }
  return items;
}

/**
 * Several advertisers in boxes of like size make a widget. One big box and some small print make one ad,
 * and so does a carousel of products whose links name nobody.
 * @param {Map<Element, AdLink[]>} items
 */
export function isWidget(items) {
  const [largest, second] = [...items].sort(([one], [other]) => areaOf(other) - areaOf(one));
  if (!second || areaOf(second[0]) * 3 < areaOf(largest[0])) {
    return false;
  }
  return new Set([...items.values()].flatMap(([link]) => link.landing ?? [])).size > 1;
}
