// A link in a sentence is the author's, whoever pays for it.
import { isOnlyLabel } from "./words.js";

const PHRASING = /^(span|b|strong|em|i|u|mark|small|cite|code|font|abbr|sup|sub|q|s|time)$/;
const PICTURE = "img,picture,video,canvas,svg,iframe,div,[style*=background]";
const ENDS_IN_WORDS = /[a-z][,.]? [a-z]+[,.]? $/;
const MAX_NEIGHBOURS = 4;
const LEAST_PROSE_LETTERS = 3;

/**
 * The words that run on from the node on one side, up to a line break or a block.
 * @param {Node} node
 * @param {"previousSibling" | "nextSibling"} side
 */
export function wordsBeside(node, side) {
  const pieces = [];
  let next = node[side];
  for (let count = 0; next && count < MAX_NEIGHBOURS; next = next[side], count++) {
    const name = /** @type {Element} */ (next).localName;
    if (name && name !== "a" && !PHRASING.test(name)) {
      break;
    }
    const isLink = name === "a" || (name && /** @type {Element} */ (next).querySelector("a"));
    pieces.push(isLink || next.nodeType === 8 ? "" : (next.textContent ?? ""));
  }
  return (side === "previousSibling" ? pieces.reverse() : pieces).join("");
}

/**
 * The commonest case, told at little cost: a page may have thousands.
 * @param {Element} link
 */
export function isPlainlyProse(link) {
  const before = /** @type {Text | null} */ (link.previousSibling);
  const isAfterWords = before?.nodeType === 3 && before.length > 30 && ENDS_IN_WORDS.test(before.data.slice(-20));
  return isAfterWords && !link.firstElementChild && !link.hasAttribute("style") && !link.hasAttribute("id");
}

/** @param {Element} link */
export function isInProse(link) {
  if (link.firstElementChild && link.querySelector(PICTURE)) {
    return false;
  }
  for (let part = link; ; part = part.parentElement) {
    const isSentence = (/** @type {"previousSibling" | "nextSibling"} */ side) => {
      const words = wordsBeside(part, side).trim();
      return words.slice(0, 40).replace(/\P{L}/gu, "").length >= LEAST_PROSE_LETTERS && !isOnlyLabel(words);
    };
    if (isSentence("previousSibling") || isSentence("nextSibling")) {
      // Asking for styles is slow, and only a link with a style or a class of its own is ever made a box.
      const mayBeBox = link.hasAttribute("style") || link.hasAttribute("class") || link.hasAttribute("id");
      return !mayBeBox || /^(inline|)$/.test(getComputedStyle(link).display) || link.getBoundingClientRect().height < 40;
    }
    if (!part.parentElement || !PHRASING.test(part.parentElement.localName)) {
      return false;
    }
  }
}
