// Close and Skip controls, which no mask may hide.
import { innerDocument } from "./contents.js";
import { areaOf, boxOf, firstElementsOf, sizeOf } from "./shapes.js";
import { isExitWord } from "./words.js";

const EXIT_NAME = /(^|[^a-z])(close|dismiss|skip)(?![a-z])|(close|dismiss|skip)-?(ad|b(utto|t)n|icon)|[a-z](Close|Dismiss|Skip)/;
const MAX_EXIT_PARTS = 400;
const MAX_EXITS = 4;
const MAX_EXIT_WIDTH = 260;
const MAX_EXIT_HEIGHT = 80;

/** @param {Element} element */
function isNamedExit(element) {
  const spoken = element.getAttribute("aria-label") ?? element.getAttribute("title") ?? element.getAttribute("alt");
  const names = `${element.getAttribute("id")} ${element.getAttribute("class")}`;
  const hasFewParts = element.childElementCount <= 2 && !element.firstElementChild?.firstElementChild?.firstElementChild;
  return (spoken && isExitWord(spoken)) || EXIT_NAME.test(names) || (hasFewParts && isExitWord(element.textContent ?? ""));
}

/**
 * Opacity is checked only below the ad, which may itself be held.
 * @param {Element} control
 * @param {Element} ad
 */
function isOnShow(control, ad) {
  for (let part = /** @type {Element | null} */ (control); part && part !== ad; part = part.parentElement) {
    if (getComputedStyle(part).opacity === "0") {
      return false;
    }
  }
  return control.checkVisibility({ visibilityProperty: true });
}

/**
 * Their boxes, as the element's own document measures them. They are small, so that an ad cannot unmask itself by a name.
 * @param {Element} ad
 * @returns {DOMRect[]}
 */
export function exitsIn(ad) {
  const largest = areaOf(ad) / 4;
  /** @type {DOMRect[]} */
  const exits = [];
  /** @type {Element | null} */
  let last = null;
  for (const part of firstElementsOf(ad, MAX_EXIT_PARTS)) {
    const inner = innerDocument(part)?.documentElement;
    if (inner) {
      const { left, top } = boxOf(part);
      exits.push(...exitsIn(inner).map((box) => new DOMRect(left + box.left, top + box.top, box.width, box.height)));
    } else if (part !== ad && !last?.contains(part) && isNamedExit(part)) {
      const box = smallBoxOf(part);
      if (box.width <= MAX_EXIT_WIDTH && box.height <= MAX_EXIT_HEIGHT && sizeOf(box) > 0 && sizeOf(box) <= largest && isOnShow(part, ad)) {
        exits.push(box);
        last = part;
      }
    }
  }
  return exits.slice(0, MAX_EXITS);
}

/**
 * A control that is a word in a wide bar counts as that word.
 * @param {Element} control
 */
function smallBoxOf(control) {
  const box = boxOf(control);
  if (box.width <= MAX_EXIT_WIDTH || control.firstElementChild || !isExitWord(control.textContent ?? "")) {
    return box;
  }
  const range = control.ownerDocument.createRange();
  range.selectNodeContents(control);
  return range.getBoundingClientRect();
}
