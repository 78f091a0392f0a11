// Lays an overlay over its ad. It sits beside the ad in the DOM, at the ad's own depth, so it
// scrolls with the ad and stays under whatever the page puts over the ad.
import { boxOf, encloses, isRoot, parentOf } from "./shapes.js";

const TOPMOST = "2147483647";
const PROBES = [0.03, 0.35, 0.65, 0.97];
const MAX_INSPECTED = 200;

/**
 * @param {HTMLElement} element
 * @param {Record<string, string>} styles
 */
export function setStyles(element, styles) {
  for (const [name, value] of Object.entries(styles)) {
    if (element.style.getPropertyValue(name) !== value) {
      element.style.setProperty(name, value, "important");
    }
  }
}

/**
 * Keeps the ad's own layers from rising above the overlay.
 * @param {Element} ad
 */
export function containLayers(ad) {
  const parts = isRoot(ad) ? [] : [...ad.querySelectorAll("*")].slice(0, MAX_INSPECTED);
  if (parts.some((part) => Number(getComputedStyle(part).zIndex) > 0)) {
    setStyles(/** @type {HTMLElement} */ (ad), { isolation: "isolate" });
  }
}

/**
 * An absolute box escapes the clipping of unpositioned scrollers, so that is done here.
 * @param {Element} ad
 */
function visibleBox(ad) {
  let { left, top, right, bottom } = boxOf(ad);
  for (let parent = ad.parentElement; parent && !parent.matches("body,html"); parent = parent.parentElement) {
    const style = getComputedStyle(parent);
    if (style.position !== "static") {
      break;
    }
    if (style.overflow !== "visible") {
      const clip = parent.getBoundingClientRect();
      [left, top, right, bottom] = [
        Math.max(left, clip.left),
        Math.max(top, clip.top),
        Math.min(right, clip.right),
        Math.min(bottom, clip.bottom),
      ];
    }
  }
  return new DOMRect(left, top, Math.max(0, right - left), Math.max(0, bottom - top));
}

/**
 * A menu with no z-index is above the ad but would be below the overlay, so it gets a hole.
 * @param {Element} ad
 * @param {DOMRect} box
 */
function holeFor(ad, box) {
  for (const [across, down] of PROBES.flatMap((x) => PROBES.map((y) => [x, y]))) {
    let hit = /** @type {Document | ShadowRoot} */ (ad.getRootNode()).elementFromPoint(
      box.left + across * box.width,
      box.top + down * box.height,
    );
    let cover = null;
    for (; hit && !encloses(hit, ad) && !encloses(ad, hit); hit = parentOf(hit)) {
      cover = getComputedStyle(hit).backgroundColor.startsWith("rgb(") ? hit : cover;
    }
    if (cover && hit && !encloses(ad, hit)) {
      const { left, top, width, height } = cover.getBoundingClientRect();
      return `path(evenodd, "M0 0H${box.width}V${box.height}H0Z M${left - box.left} ${top - box.top}h${width}v${height}h${-width}Z")`;
    }
  }
  return "none";
}

/**
 * @param {HTMLElement} overlay
 * @param {Element} ad
 */
export function place(overlay, ad) {
  if (isRoot(ad)) {
    if (ad.lastElementChild !== overlay) {
      ad.append(overlay);
    }
    setStyles(overlay, { position: "fixed", left: "0px", top: "0px", width: "100%", height: "100%", "z-index": TOPMOST });
    return;
  }

  if (overlay.parentNode !== ad.parentNode || !(ad.compareDocumentPosition(overlay) & Node.DOCUMENT_POSITION_FOLLOWING)) {
    ad.after(overlay);
  }
  const style = getComputedStyle(ad);
  const box = style.position === "static" || style.position === "relative" ? visibleBox(ad) : boxOf(ad);
  const shown = box.width * box.height > 0 && style.visibility === "visible";
  setStyles(overlay, {
    display: shown ? "block" : "none",
    position: style.position === "fixed" ? "fixed" : "absolute",
    "z-index": style.zIndex,
  });
  if (!shown) {
    return;
  }

  // Moving by the difference needs no knowledge of the containing block, only of its scale.
  const current = overlay.getBoundingClientRect();
  const length = (/** @type {string} */ name) => parseFloat(overlay.style.getPropertyValue(name)) || 0;
  const scale = current.width / length("width") || 1;
  const pixels = (/** @type {number} */ value) => `${Math.round(value * 10) / 10}px`;
  setStyles(overlay, {
    left: pixels(length("left") + (box.left - current.left) / scale),
    top: pixels(length("top") + (box.top - current.top) / scale),
    width: pixels(box.width / scale),
    height: pixels(box.height / scale),
    "clip-path": holeFor(ad, box),
  });
}
