// Items of a feed or a list of results that the site itself labels as paid for.
import { destinationOf } from "./clicks.js";
import { FIELDS, mediumIn } from "./contents.js";
import { wordsBeside } from "./prose.js";
import { areaOf, boxOf, isBeingEdited, isBigEnough } from "./shapes.js";
import { isOnlyLabel, labelKindOf, MAY_HOLD_LABEL, textNodesIn, wordsOf } from "./words.js";

/** @import { Reading } from "./finder.js" */

const NEVER_A_LABEL = /^(script|style|noscript|template|textarea|select|title|nav|h1|th|label|mark|code|pre|summary)$/;
const NOT_AN_ITEM = "html,body,main,nav,form,table,tbody,dialog,[role=feed],[role=list]";
const MAX_LABELS = 300;
const MAX_ITEM_LEVELS = 12;
const MAX_ITEM_AREA = 800000;
const MAX_ITEM_WORDS = { paid: 900, ad: 400 };
const MAX_PEERS = 6;
const LEAST_ITEM_WORDS = 15;

/**
 * The elements whose own text is a label. Only branches whose text may hold one are entered.
 * @param {Element | ShadowRoot} tree
 * @param {Element[]} [labels]
 */
export function labelsIn(tree, labels = []) {
  const element = /** @type {Element} */ (tree);
  if (labels.length < MAX_LABELS && !NEVER_A_LABEL.test(element.localName) && MAY_HOLD_LABEL.test(tree.textContent ?? "")) {
    if (element.localName && ownLabelOf(element)) {
      labels.push(element);
    }
    for (let child = tree.firstElementChild; child; child = child.nextElementSibling) {
      labelsIn(child, labels);
    }
  }
  return labels;
}

/** @param {Element} element */
function ownLabelOf(element) {
  // "Sponsored by " is often followed by a link to the sponsor.
  const isShort = element.childElementCount <= 3;
  const texts = isShort ? [...element.childNodes].filter((node) => node.nodeType === 3).map((node) => node.textContent ?? "") : [];
  const own = texts.join("").trim();
  return own ? (labelKindOf(own) ?? labelKindOf(element.textContent ?? "")) : null;
}

/**
 * A word that is set apart within a headline or a sentence.
 * @param {Element} label
 */
function isPartOfSentence(label) {
  const isEmphasis = /^(b|strong|em|i|u|a)$/.test(label.localName);
  if (getComputedStyle(label).display !== "inline") {
    return false;
  }
  const [before, after] = [wordsBeside(label, "previousSibling"), wordsBeside(label, "nextSibling")];
  const follows = label.previousSibling?.nodeType === 3 && /\p{L}[\s"'\u201c\u2018\u00ab]*$/u.test(before);
  const runsOn = /^\s*\p{Ll}+\s/u.test(after) && !/^\s*(by|par|por|da|von) \p{Lu}/u.test(after);
  const isInHeadline = label.closest("a,h2,h3,h4") !== null && isEmphasis && /^\s*\p{L}/u.test(after);
  return runsOn || isInHeadline || (follows && (isEmphasis || /\S/.test(after)));
}

/**
 * A headline that is nothing but the word, or that starts as a label does, is its item's main link.
 * @param {Element} label
 * @param {Element} item
 */
function isHeadlineOf(label, item) {
  const headings = item.querySelectorAll("h2,h3,h4,h5");
  const isWholeOf = (/** @type {Element | null} */ outer) => outer !== null && wordsOf(outer) === wordsOf(label);
  const otherLinks = [...item.querySelectorAll("a[href]")].filter((link) => !link.contains(label) && wordsOf(link));
  const isOnlyHeading = headings.length === 1 && headings[0].contains(label) && isWholeOf(headings[0]);
  return isWholeOf(label.closest("a")) && (otherLinks.length === 0 || isOnlyHeading);
}

/**
 * A paper that reports on advertising has a section of that name, and links each story to it.
 * @param {Element} label
 */
function isSectionTag(label) {
  const link = label.closest("a[href]");
  return link !== null && wordsOf(link) === wordsOf(label);
}

/** @param {Element} element */
function linksOf(element) {
  return [element.closest("a[href]"), ...element.querySelectorAll("a[href]")].filter((link) => link !== null);
}

/**
 * The neighbours that are items of the same list.
 * @param {Element} item
 */
function peersOf(item) {
  const peers = [];
  for (const side of /** @type {const} */ (["previousElementSibling", "nextElementSibling"])) {
    for (let peer = item[side], count = 0; peer && count < MAX_PEERS; peer = peer[side], count++) {
      peers.push(peer);
    }
  }
  const box = boxOf(item);
  const isNamedAlike = (/** @type {Element} */ peer) =>
    item.matches("li,article,[role=article],[role=listitem]") ||
    item.localName.includes("-") ||
    !peer.classList.length ||
    [...peer.classList].some((name) => item.classList.contains(name));
  const isAsWide = (/** @type {Element} */ peer) => Math.abs(boxOf(peer).width - box.width) <= box.width / 4;
  return peers.filter((peer) => peer.localName === item.localName && isNamedAlike(peer) && isAsWide(peer) && linksOf(peer).length > 0);
}

/**
 * "Advertisement" over a slot speaks of that slot, and not of the story around it.
 * @param {Element} label
 * @param {Element} item
 */
function headsSlot(label, item) {
  let line = label;
  while (line.parentElement && line.parentElement !== item && isOnlyLabel(wordsOf(line.parentElement))) {
    line = line.parentElement;
  }
  const isBlank = (/** @type {Element | null} */ part) => part?.matches("div,ins,aside") && !wordsOf(part) && !mediumIn(part);
  const isAmidText = line.previousElementSibling?.localName === "p" && line.nextElementSibling?.localName === "p";
  return (
    item.querySelector("iframe,ins") !== null ||
    boxOf(line).height > 48 ||
    isAmidText ||
    isBlank(line.nextElementSibling) ||
    [...line.children].some(isBlank)
  );
}

/**
 * @param {Element} label
 * @param {"paid" | "ad"} kind
 */
function itemAround(label, kind) {
  /** @type {Element | null} */
  let smallest = null;
  // A label may be bare text in the item itself.
  const isApart = labelKindOf(label.textContent ?? "") !== null;
  const labelLength = isApart ? wordsOf(label).length : 0;
  let item = isApart ? label.parentElement : label;
  for (let level = 0; item && level < MAX_ITEM_LEVELS; level++, item = item.parentElement) {
    if (item.matches(NOT_AN_ITEM) || areaOf(item) > MAX_ITEM_AREA || item.querySelector("h1,main")) {
      break;
    }
    const words = wordsOf(item).length - labelLength;
    if (words > MAX_ITEM_WORDS[kind]) {
      break;
    }
    const links = linksOf(item).filter((link) => !isApart || !label.contains(link));
    if (links.length === 0 || (words < LEAST_ITEM_WORDS && !mediumIn(item))) {
      continue;
    }

    // The label heads a list, or stands alone between its items, and is in none of them.
    const holdsItems = [...item.children].some(
      (child) => !child.contains(label) && wordsOf(child).length >= LEAST_ITEM_WORDS && isListItem(child),
    );
    if (holdsItems) {
      break;
    }
    const peers = peersOf(item);
    const isLabelled = (/** @type {Element} */ peer) =>
      [...textNodesIn(peer, 60)].some((text) => labelKindOf(text.data) === kind && text.parentElement?.checkVisibility());

    // Where every item is an "Annonce", they are classified listings.
    if (peers.length > 0) {
      return kind === "paid" || !peers.every(isLabelled) ? item : null;
    }
    const isWhole = item.matches("li,article,aside") || new Set(links.map(destinationOf)).size === 1;
    smallest = kind === "paid" && isWhole && !item.querySelector(FIELDS) && (!smallest || item.matches("li,article")) ? item : smallest;
  }
  return smallest;
}

/**
 * One of several alike that lead to different pages.
 * @param {Element} element
 * @returns {boolean}
 */
function isListItem(element) {
  if (element.matches("ul,ol")) {
    return [...element.children].slice(0, 2).some((child) => wordsOf(child).length >= LEAST_ITEM_WORDS && isListItem(child));
  }
  // An ad's further links lead to other pages of one advertiser.
  const aimOf = (/** @type {Element} */ link) =>
    destinationOf(link).startsWith(location.origin) ? destinationOf(link) : destinationOf(link).split("/")[2];
  const [own] = linksOf(element).map(aimOf);
  const isOther = (/** @type {Element} */ peer) => wordsOf(peer).length >= LEAST_ITEM_WORDS && aimOf(linksOf(peer)[0]) !== own;
  return own !== undefined && !element.matches("p,span") && peersOf(element).some(isOther);
}

/**
 * @param {Element} label
 * @returns {Reading}
 */
export function readLabel(label) {
  const kind = ownLabelOf(label);
  if (!kind || isBeingEdited(label) || isPartOfSentence(label)) {
    return null;
  }
  const box = boxOf(label);
  if (box.width < 8 || box.height < 6 || !label.checkVisibility({ visibilityProperty: true })) {
    return { scope: label.parentElement, sized: [label.parentElement ?? label] };
  }

  // In a table, a cell that says "Promoted" is data.
  const cell = label.closest("td");
  const item = (cell && wordsOf(cell) === wordsOf(label)) || (kind === "ad" && isSectionTag(label)) ? null : itemAround(label, kind);
  if (!item || !isBigEnough(item) || isHeadlineOf(label, item) || (kind === "ad" && headsSlot(label, item))) {
    // The rest of the item may be yet to come.
    return { scope: label.parentElement?.parentElement?.matches(NOT_AN_ITEM) ? label.parentElement : label.parentElement?.parentElement };
  }
  const anchors = linksOf(item).filter((anchor) => !isOnlyLabel(wordsOf(anchor)) && destinationOf(anchor));
  const links = anchors
    .sort((one, other) => areaOf(other) - areaOf(one))
    .map((anchor) => ({ anchor, url: destinationOf(anchor), landing: null, target: destinationOf(anchor) }));
  return { finding: links.length > 0 ? { kind: "sponsored", element: item, links } : null, scope: item, sized: [item] };
}
