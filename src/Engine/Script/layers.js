// Which of the page's own elements are painted over an ad. This is read from their styles, since asking the
// browser what lies at a point costs time for every positioned element of the page.
import { exitsIn } from "./exits.js";
import { OVERLAY_TAG } from "./shadows.js";
import { encloses, firstElementsOf, lineOf, overlapOf, sizeOf } from "./shapes.js";

const NEIGHBOUR_LEVELS = 10;
const SIBLINGS_EACH_WAY = 4;
const PARTS_PER_NEIGHBOUR = 8;
const HEADER_REACH = 400;

/**
 * The z-index at which the element is painted among the children of `within`. Null if it is painted in the flow, below all those.
 * @param {Element} element
 * @param {Element | null} within
 * @returns {{ z: number | null, bearer: Element }}
 */
export function layerOf(element, within) {
  let layer = { z: /** @type {number | null} */ (null), bearer: element };
  for (const part of lineOf(element)) {
    if (part === within || part === element.ownerDocument.documentElement) {
      break;
    }
    const { position, zIndex, transform, isolation } = getComputedStyle(part);
    const isPositioned = position !== "static";
    if (isPositioned && zIndex !== "auto") {
      layer = { z: Number(zIndex), bearer: part };
    } else if (/fixed|sticky/.test(position) || transform !== "none" || isolation === "isolate" || (isPositioned && layer.z === null)) {
      layer = { z: 0, bearer: part };
    }
  }
  return layer;
}

/**
 * Menus, headers and Close buttons are nearly always near an ad's ancestors, or first or last among their siblings.
 * @param {Element} ad
 */
export function neighboursOf(ad) {
  /** @type {Set<Element>} */
  const neighbours = new Set();
  for (const part of [...lineOf(ad)].slice(0, NEIGHBOUR_LEVELS)) {
    if (part.localName === "body") {
      break;
    }
    let [before, after] = [part.previousElementSibling, part.nextElementSibling];
    let [first, last] = [part.parentElement?.firstElementChild, part.parentElement?.lastElementChild];
    for (let count = 0; count < SIBLINGS_EACH_WAY; count++) {
      [before, after, first, last].forEach((sibling) => sibling && sibling !== part && neighbours.add(sibling));
      [before, after] = [before?.previousElementSibling ?? null, after?.nextElementSibling ?? null];
      [first, last] = [first?.nextElementSibling, last?.previousElementSibling];
    }
  }
  return [...neighbours].flatMap((neighbour) => firstElementsOf(neighbour, PARTS_PER_NEIGHBOUR));
}

/**
 * @typedef {object} Intruder
 * @property {Element} element
 * @property {Element} bearer The element whose position puts it over the ad.
 * @property {boolean} onlyByPosition It is above only because it is positioned and the ad is not.
 */

/**
 * @param {Element} ad
 * @param {DOMRect} box
 * @param {Iterable<Element>} candidates
 * @returns {Intruder[]}
 */
export function intrudersOn(ad, box, candidates) {
  /** @type {Intruder[]} */
  const intruders = [];

  // A header is dealt with before the ad scrolls under it.
  const reach = new DOMRect(box.left, box.top - HEADER_REACH, box.width, box.height + 2 * HEADER_REACH);
  for (const element of candidates) {
    const own = element.ownerDocument === ad.ownerDocument && element.localName !== OVERLAY_TAG ? element.getBoundingClientRect() : null;
    if (!own || sizeOf(overlapOf(own, reach)) === 0) {
      continue;
    }
    const overlaps = sizeOf(overlapOf(own, box)) > 0;
    if ((!overlaps && !/fixed|sticky/.test(getComputedStyle(element).position)) || encloses(ad, element) || encloses(element, ad)) {
      continue;
    }
    const common = [...lineOf(element)].find((outer) => encloses(outer, ad)) ?? null;
    const [theirs, ours] = [layerOf(element, common), layerOf(ad, common).z];
    const follows = Boolean(ad.compareDocumentPosition(element) & 4);
    if (theirs.z !== null && (ours === null ? theirs.z >= 0 : theirs.z > ours || (theirs.z === ours && follows))) {
      intruders.push({ element, bearer: theirs.bearer, onlyByPosition: ours === null && theirs.z === 0 && !follows });
    }
  }
  return intruders;
}

/**
 * Where an intruder hides the ad, or offers a way out of it.
 * @param {Intruder} intruder
 */
export function openingsFor({ element }) {
  if (!element.checkVisibility({ opacityProperty: true, visibilityProperty: true })) {
    return [];
  }
  const box = element.getBoundingClientRect();
  const isSmall = box.width <= 120 && box.height <= 60;
  return getComputedStyle(element).backgroundColor.startsWith("rgb(") || isSmall ? [box] : exitsIn(element);
}
