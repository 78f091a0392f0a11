// Paints an overlay with an SVG filter on the ad itself. The browser then keeps it on the ad, under the page's menus
// and in print, with no node near the ad and nothing to measure as the page moves.
import { exitsIn } from "./exits.js";
import { intrudersOn } from "./layers.js";
import { guarded, randomId, restyle } from "./platform.js";
import { areaOf, boxOf, firstElementsOf, sizeOf } from "./shapes.js";
import { setStyles } from "./stage.js";

/** @import { Stage } from "./stage.js" */

/** @typedef {"hidden" | "bare" | null} Parking How an ad far out of sight goes without its filter. */

const SVG = "http://www.w3.org/2000/svg";
const MAX_INSPECTED = 200;
const MAX_REAPPLIED = 20;

// Room for a shadow or a focus ring, since a filter clips what lies outside its region.
const MARGIN = 16;

// Firefox draws a picture that has no size at this one, and then stretches it.
const DEFAULT_WIDTH = 300;
const DEFAULT_HEIGHT = 150;

/**
 * The element to put the filter on, or null if a filter would not show or would move something.
 * @param {Element} ad
 */
export function filterTargetOf(ad) {
  let target = ad;
  const isBare = () =>
    !target.clientHeight && target.childElementCount === 1 && target.textContent?.trim() === target.firstElementChild?.textContent?.trim();
  while (isBare()) {
    target = /** @type {Element} */ (target.firstElementChild);
  }

  // A filter is looked up in its element's own tree, so an ad in a shadow root needs a host that it fills.
  for (let root = target.getRootNode(); root.nodeType === 11; root = target.getRootNode()) {
    target = /** @type {ShadowRoot} */ (root).host;
    if (areaOf(target) > areaOf(ad) * 1.05) {
      return null;
    }
  }
  const own = sizeOf(target.getBoundingClientRect());
  const fits = own > 0 && (own >= areaOf(ad) * 0.9 || getComputedStyle(target).display === "inline");
  const isFullScreen = target === target.ownerDocument.fullscreenElement;

  // Safari's filters are untried.
  return fits && !isFullScreen && !navigator.vendor.startsWith("Apple") && !holdsStrays(target) ? target : null;
}

/**
 * A filter makes its element the frame of reference for what is positioned in it, which would move these.
 * @param {Element} target
 */
function holdsStrays(target) {
  /** @type {Set<Element | null>} */
  const anchored = new Set();
  return firstElementsOf(target, MAX_INSPECTED).some((part) => {
    const { position, transform } = getComputedStyle(part);
    const isStray = part !== target && (position === "fixed" || (position === "absolute" && !anchored.has(part.parentElement)));
    if (position !== "static" || transform !== "none" || anchored.has(part.parentElement)) {
      anchored.add(part);
    }
    const isStretched = () => ["::before", "::after"].some((pseudo) => getComputedStyle(part, pseudo).position === "absolute");
    return (isStray && areaOf(part) > 4) || (part.localName === "a" && !anchored.has(part) && isStretched());
  });
}

export class FilterMount {
  #stage;
  #id = `myadchoices-${randomId()}`;
  #holder;
  #filter;
  /** @type {Map<string, Element[]>} The primitives that draw each picture. */
  #pictures = new Map();
  /** @type {Map<Element, Animation>} */
  #outlined = new Map();
  /** @type {Map<Element, Animation>} */
  #raised = new Map();
  /** @type {Map<Element, Animation>} */
  #dimmed = new Map();
  /** @type {Animation | null} */
  #animation = null;
  #reapplied = 0;
  #isShown = true;
  /** @type {Parking} */
  #parking = null;
  #shape = { width: 1, height: 1, region: [0, 0, 1, 1], holes: /** @type {number[][]} */ ([]) };

  /**
   * @param {Stage} stage
   * @param {Element} target
   */
  constructor(stage, target) {
    this.#stage = stage;
    this.target = target;
    this.#holder = stage.owner.createElementNS(SVG, "svg");
    setStyles(this.#holder, { display: "block", position: "absolute", width: "0", height: "0", contain: "strict" });
    this.#holder.ariaHidden = "true";
    this.#filter = this.#make("filter", { id: this.#id, primitiveUnits: "objectBoundingBox", "color-interpolation-filters": "sRGB" });
    this.#holder.append(this.#filter);
    stage.element.append(this.#holder);
  }

  /**
   * A filter's picture tells nobody that it has loaded, but an image that shares its request does.
   * @param {string} url
   */
  add(url) {
    const stretches = CSS.supports("-moz-appearance", "none");
    const parts = (stretches ? ["ground", "badge"] : ["whole"]).map((name) =>
      this.#make("feImage", { href: url, preserveAspectRatio: "none", result: `${name}${url.split("?")[1]}` }),
    );
    this.#pictures.set(url, parts);
    this.#filter.prepend(...parts);
    this.#draw();
    return Object.assign(this.#stage.owner.createElement("img"), { src: url });
  }

  /** @param {string} url */
  drop(url) {
    this.#pictures.get(url)?.forEach((part) => part.remove());
    this.#pictures.delete(url);
    this.#draw();
  }

  /** @param {boolean} isShown */
  show(isShown) {
    this.#isShown = isShown;
    this.#apply();
  }

  /** @param {Parking} parking */
  park(parking) {
    if (parking !== this.#parking) {
      this.#parking = parking;
      this.#stop();
      this.#apply();
    }
  }

  /**
   * @param {Element} ad
   * @param {Iterable<Element>} neighbours
   */
  fit(ad, neighbours) {
    const box = boxOf(this.target);
    if (sizeOf(box) === 0) {
      return;
    }
    const share = (/** @type {number[]} */ ...lengths) => lengths.map((length, index) => length / (index % 2 ? box.height : box.width));
    const isClipped = getComputedStyle(this.target).overflow !== "visible";
    const [across, down] = isClipped ? [0, 0] : [this.target.scrollWidth, this.target.scrollHeight];
    const shape = {
      width: box.width,
      height: box.height,
      region: share(-MARGIN, -MARGIN, Math.max(box.width, across) + 2 * MARGIN, Math.max(box.height, down) + 2 * MARGIN),
      holes: exitsIn(ad).map((exit) => share(exit.left - box.left, exit.top - box.top, exit.width, exit.height)),
    };
    const summaryOf = (/** @type {typeof shape} */ { region, holes }) => [...region, ...holes.flat()].map((part) => part.toFixed(3)).join();
    if (summaryOf(shape) !== summaryOf(this.#shape)) {
      this.#shape = shape;
      this.#draw();
    }
    this.#outlineFrames();

    // A filter paints even where its element is invisible. Made transparent, the ad cannot flash when it shows again.
    const isVisible = firstElementsOf(this.target, MAX_INSPECTED).some((part) => part.checkVisibility({ visibilityProperty: true }));
    restyleOnly(this.#dimmed, isVisible ? [] : [this.target], { opacity: "0" });

    // A filter lifts its element into the positioned layer, past a menu that comes earlier and has no z-index.
    const intruders = intrudersOn(this.target, box, new Set([...this.#raised.keys(), ...neighbours]));
    const below = intruders.filter(({ onlyByPosition, bearer }) => onlyByPosition || this.#raised.has(bearer)).map(({ bearer }) => bearer);
    restyleOnly(this.#raised, below, { zIndex: "1" });
  }

  /** Nothing to do: the browser moves it. */
  follow() {}

  /** The ad has left the screen. */
  rest() {
    restyleOnly(this.#raised, [], {});
  }

  remove() {
    this.show(false);
    this.rest();
    [this.#outlined, this.#dimmed].forEach((restyled) => restyleOnly(restyled, [], {}));
    this.#holder.remove();
  }

  // Chromium filters no pixel of another origin's frame, and paints the frame over what came before it.
  // An outline is painted after the frame, and the filter puts the picture wherever the element paints anything.
  #outlineFrames() {
    const frames = firstElementsOf(this.target, MAX_INSPECTED).filter((part) => part.matches("iframe,object,embed"));
    restyleOnly(this.#outlined, frames, { outline: "1px solid #00000001", outlineOffset: "-1px" });
  }

  #stop() {
    const animation = this.#animation;
    this.#animation = null;
    animation?.cancel();
  }

  #apply() {
    if (!this.#isShown || this.#pictures.size === 0 || this.#parking === "bare") {
      this.#stop();
    } else if (!this.#animation) {
      const own = this.#parking ? "none" : getComputedStyle(this.target).filter;
      const filter = `${own === "none" ? "" : own} url(#${this.#id})`;
      const animation = (this.#animation = restyle(this.target, this.#parking ? { opacity: "0" } : { filter }));

      // Some pages cancel every animation that they can find.
      animation.oncancel = guarded(() => {
        if (this.#animation === animation && this.#reapplied++ < MAX_REAPPLIED) {
          this.#animation = null;
          this.#apply();
        }
      });
    }
  }

  #draw() {
    const { width, height, region, holes } = this.#shape;
    // The browser rounds a box to whole pixels, and a sliver of the ad must not show.
    const [across, down] = [width, height].map((length) => Math.ceil(length - 0.01) / length);
    const places = {
      whole: [0, 0, across, down],
      ground: [-across, -down, 2 * across, 2 * down],
      badge: [0, 0, DEFAULT_WIDTH / width, DEFAULT_HEIGHT / height],
    };
    const pictures = [...this.#pictures.values()].flat();
    const nameOf = (/** @type {Element} */ part) => part.getAttribute("result") ?? "";
    pictures.forEach((part) => setAttributes(part, placed(places[/** @type {"whole"} */ (nameOf(part).replace(/\d+$/, ""))])));
    setAttributes(this.#filter, placed(region));

    const merged = (/** @type {string[]} */ inputs, /** @type {Record<string, string>} */ attributes) => {
      const merge = this.#make("feMerge", attributes);
      merge.append(...inputs.map((input) => this.#make("feMergeNode", { in: input })));
      return merge;
    };
    const whole = placed(places.whole);
    const cuts = holes.flatMap((hole) => [
      this.#make("feFlood", { ...placed(hole), result: "hole" }),
      this.#make("feComposite", { ...whole, in: "overlay", in2: "hole", operator: "out", result: "overlay" }),
    ]);
    [...this.#filter.children].forEach((part) => pictures.includes(part) || part.remove());
    this.#filter.append(
      merged(pictures.map(nameOf), { ...whole, result: "overlay" }),
      ...cuts,
      merged(["SourceGraphic", "overlay"], placed(region)),
    );
    this.#apply();
  }

  /**
   * @param {string} name
   * @param {Record<string, string>} attributes
   */
  #make(name, attributes) {
    return setAttributes(this.#stage.owner.createElementNS(SVG, name), attributes);
  }
}

/** @param {number[]} box As shares of the element's own. */
function placed(box) {
  const [x, y, width, height] = box.map((share) => share.toFixed(4));
  return { x, y, width, height };
}

/**
 * @param {Element} element
 * @param {Record<string, string>} attributes
 */
function setAttributes(element, attributes) {
  Object.entries(attributes).forEach(([name, value]) => element.getAttribute(name) === value || element.setAttribute(name, value));
  return element;
}

/**
 * @param {Map<Element, Animation>} restyled
 * @param {Element[]} elements
 * @param {Record<string, string>} styles
 */
function restyleOnly(restyled, elements, styles) {
  restyled.forEach((animation, element) => elements.includes(element) || (animation.cancel(), restyled.delete(element)));
  elements.forEach((element) => restyled.has(element) || restyled.set(element, restyle(element, styles)));
}
