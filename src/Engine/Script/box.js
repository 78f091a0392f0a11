// Paints an overlay as a box laid over the ad. That is exact for a whole frame. Elsewhere it has to be measured,
// so it serves only where a filter cannot.
import { exitsIn } from "./exits.js";
import { intrudersOn, layerOf, openingsFor } from "./layers.js";
import { boxOf, isRoot, lineOf, overlapOf, sizeOf } from "./shapes.js";
import { setStyles, TOPMOST } from "./stage.js";

/** @import { Intruder } from "./layers.js" */
/** @import { Stage } from "./stage.js" */

const FILL = { position: "absolute", left: "0", top: "0", width: "100%", height: "100%", border: "0" };
const MAX_OPENINGS = 8;

/**
 * The part of the ad that its scrolling ancestors let through.
 * @param {Element} ad
 */
function visibleBoxOf(ad) {
  let box = boxOf(ad);
  let isFixed = getComputedStyle(ad).position === "fixed";
  for (const outer of [...lineOf(ad)].slice(1)) {
    if (isFixed || outer.matches("html,body")) {
      break;
    }
    const { overflow, position, display } = getComputedStyle(outer);
    box = overflow === "visible" || /^(inline|contents)$/.test(display) ? box : overlapOf(box, outer.getBoundingClientRect());
    isFixed = position === "fixed";
  }
  return { box, isFixed };
}

/**
 * @param {DOMRect} box
 * @param {DOMRect[]} openings
 */
export function clipPathOf(box, openings) {
  const inside = openings.map((opening) => overlapOf(opening, box)).filter((opening) => sizeOf(opening) > 0);

  // Where two openings overlap, they would close each other.
  const apart = inside
    .sort((one, other) => sizeOf(other) - sizeOf(one))
    .filter((opening, index) => !inside.slice(0, index).some((larger) => sizeOf(overlapOf(larger, opening)) > sizeOf(opening) / 2));
  const cuts = apart
    .slice(0, MAX_OPENINGS)
    .map(({ left, top, width, height }) => `M${left - box.left} ${top - box.top}h${width}v${height}h${-width}Z`);
  return cuts.length > 0 ? `path(evenodd, "M0 0H${box.width}V${box.height}H0Z ${cuts.join(" ")}")` : "none";
}

export class BoxMount {
  #stage;
  #box;
  /** @type {Map<string, Element>} */
  #pictures = new Map();
  /** @type {Intruder[]} */
  #intruders = [];
  /** @type {DOMRect[]} From the ad's corner. */
  #exits = [];

  /**
   * @param {Stage} stage
   * @param {Element} target
   * @param {boolean} usesFrames A service worker is handed an image, but not another origin's frame.
   */
  constructor(stage, target, usesFrames) {
    this.#stage = stage;
    this.target = target;
    this.usesFrames = usesFrames;
    this.#box = stage.owner.createElement("div");
    setStyles(this.#box, { "pointer-events": "none", position: "absolute", left: "0px", top: "0px", width: "100px" });
    stage.controls.before(this.#box);
  }

  /** @param {string} url */
  add(url) {
    const picture = this.#stage.owner.createElement(this.usesFrames ? "iframe" : "img");
    setStyles(picture, { ...FILL, "color-scheme": "light" });
    Object.assign(picture, { alt: "", tabIndex: -1, ariaHidden: "true", referrerPolicy: "no-referrer", src: url });
    this.#pictures.set(url, picture);
    this.#box.append(picture);
    return picture;
  }

  /** @param {string} url */
  drop(url) {
    this.#pictures.get(url)?.remove();
    this.#pictures.delete(url);
  }

  /** @param {boolean} isShown */
  show(isShown) {
    setStyles(this.#box, { opacity: isShown ? "1" : "0" });
  }

  /**
   * @param {Element} ad
   * @param {Iterable<Element>} neighbours
   */
  fit(ad, neighbours) {
    const box = boxOf(ad);
    this.#exits = exitsIn(ad).map(({ left, top, width, height }) => new DOMRect(left - box.left, top - box.top, width, height));
    if (!isRoot(ad)) {
      this.#intruders = intrudersOn(ad, box, new Set([...this.#intruders.map(({ element }) => element), ...neighbours]));
      const isOnTop = [...lineOf(ad)].some((outer) => outer.matches(":modal,:fullscreen,:popover-open"));
      this.#stage.raise(isOnTop);
      setStyles(this.#box, { "z-index": String(layerOf(ad, null).z ?? 0) });
    }
    this.follow();
  }

  follow() {
    const ad = this.target;
    const whole = boxOf(ad);
    const exits = this.#exits.map(({ left, top, width, height }) => new DOMRect(whole.left + left, whole.top + top, width, height));
    if (isRoot(ad)) {
      setStyles(this.#box, { position: "fixed", width: "100%", height: "100%", "z-index": TOPMOST, "clip-path": clipPathOf(whole, exits) });
      return;
    }
    const { box, isFixed } = visibleBoxOf(ad);
    const isShown =
      sizeOf(box) > 0 &&
      ad.checkVisibility({ visibilityProperty: true }) &&
      (ad.parentElement?.checkVisibility({ opacityProperty: true }) ?? true);

    // A frame that is not displayed would have to paint afresh.
    setStyles(this.#box, { visibility: isShown ? "visible" : "hidden", position: isFixed ? "fixed" : "absolute" });
    if (!isShown) {
      setStyles(this.#box, { left: "0px", top: "0px", width: "1px", height: "1px" });
      return;
    }

    // Moving by the difference needs no knowledge of the containing block, only of its scale.
    const current = this.#box.getBoundingClientRect();
    const length = (/** @type {string} */ name) => parseFloat(this.#box.style.getPropertyValue(name)) || 0;
    const scale = current.width / length("width") || 1;
    const pixels = (/** @type {number} */ value) => `${Math.round(value * 10) / 10}px`;
    setStyles(this.#box, {
      left: pixels(length("left") + (box.left - current.left) / scale),
      top: pixels(length("top") + (box.top - current.top) / scale),
      width: pixels(box.width / scale),
      height: pixels(box.height / scale),
      "clip-path": clipPathOf(box, [...exits, ...this.#intruders.flatMap(openingsFor)]),
    });
  }

  rest() {
    this.follow();
  }

  remove() {
    this.#box.remove();
  }
}
