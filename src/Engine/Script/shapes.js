// Sizes and containment, across same-origin frames and shadow roots.
import { builtIns } from "./builtins.js";
import { LEAST_HEIGHT, LEAST_WIDTH } from "./platform.js";

// The fixed units of the Interactive Advertising Bureau, and those of the large networks.
const AD_SIZES =
  " 300x250 336x280 728x90 970x90 970x250 468x60 234x60 320x50 300x50 320x100 300x100 300x600 160x600 120x600 300x1050 320x480 ";

/** @param {Element} element */
export function isRoot(element) {
  return element === element.ownerDocument.documentElement;
}

/** @param {Document} owner */
export function viewportOf(owner) {
  const view = owner.defaultView;
  return view ? new DOMRect(0, 0, builtIns.innerWidth.call(view), builtIns.innerHeight.call(view)) : new DOMRect();
}

/** @param {DOMRect} box */
export function sizeOf(box) {
  return box.width * box.height;
}

/**
 * @param {DOMRect} one
 * @param {DOMRect} other
 */
export function overlapOf(one, other) {
  const [left, top] = [Math.max(one.left, other.left), Math.max(one.top, other.top)];
  const [right, bottom] = [Math.min(one.right, other.right), Math.min(one.bottom, other.bottom)];
  return new DOMRect(left, top, Math.max(0, right - left), Math.max(0, bottom - top));
}

/**
 * An inline link's own box leaves out the image in it, so its children count too.
 * @param {Element} element
 */
export function boxOf(element) {
  if (isRoot(element)) {
    return viewportOf(element.ownerDocument);
  }
  if (element.localName !== "a" || !element.firstElementChild) {
    return element.getBoundingClientRect();
  }
  const boxes = [element, ...element.children].map((part) => part.getBoundingClientRect()).filter((box) => sizeOf(box) > 1);
  if (boxes.length === 0) {
    return new DOMRect();
  }
  const left = Math.min(...boxes.map((box) => box.left));
  const top = Math.min(...boxes.map((box) => box.top));
  return new DOMRect(left, top, Math.max(...boxes.map((box) => box.right)) - left, Math.max(...boxes.map((box) => box.bottom)) - top);
}

/** @param {Element} element */
export function areaOf(element) {
  return sizeOf(boxOf(element));
}

/** @param {Element} element */
export function isBigEnough(element) {
  const box = boxOf(element);
  return box.width >= LEAST_WIDTH && box.height >= LEAST_HEIGHT;
}

/** @param {Element} element */
export function hasAdSize(element) {
  const box = boxOf(element);
  return AD_SIZES.includes(` ${Math.round(box.width)}x${Math.round(box.height)} `);
}

/**
 * How many screens lie between the element and the window: 0 when some of it is in view, and Infinity when it has no box.
 * @param {Element} element
 * @returns {number}
 */
export function screensAway(element) {
  const frame = parentOf(element.ownerDocument.documentElement);
  if (frame) {
    return screensAway(frame);
  }
  const [box, view] = [boxOf(element), viewportOf(document)];
  const gaps = [-box.bottom / view.height, box.top / view.height - 1, -box.right / view.width, box.left / view.width - 1];
  return sizeOf(box) * sizeOf(view) > 0 ? Math.max(0, ...gaps) : Infinity;
}

/**
 * @param {Element} element
 * @returns {Element | null}
 */
export function parentOf(element) {
  const parentElement = element.parentElement;
  if (parentElement) {
    return parentElement;
  }
  if (isRoot(element)) {
    return element.ownerDocument === document ? null : (element.ownerDocument.defaultView?.frameElement ?? null);
  }
  return /** @type {ShadowRoot | null} */ (element.parentNode)?.host ?? null;
}

/**
 * The element, then all that encloses it.
 * @param {Element | null} element
 */
export function* lineOf(element) {
  for (; element; element = parentOf(element)) {
    yield element;
  }
}

/**
 * @param {Element} outer
 * @param {Element} inner
 */
export function encloses(outer, inner) {
  let element = /** @type {Element | null} */ (inner);
  while (element && element !== outer) {
    element = parentOf(element);
  }
  return element !== null;
}

/**
 * The element and its first descendants, at a cost that does not grow with their number.
 * @param {Element} element
 * @param {number} most
 */
export function firstElementsOf(element, most) {
  const elements = [element];
  const walker = element.firstElementChild && element.ownerDocument.createTreeWalker(element, 1);
  while (elements.length < most && walker?.nextNode()) {
    elements.push(/** @type {Element} */ (walker.currentNode));
  }
  return elements;
}

/** @param {Node} node */
export function isAlive(node) {
  const owner = node.ownerDocument ?? /** @type {Document} */ (node);
  try {
    return node.isConnected && owner.defaultView?.document === owner;
  } catch {
    // Its frame has gone on to another origin.
    return false;
  }
}

/**
 * What the person is writing is never an ad.
 * @param {Element} element
 */
export function isBeingEdited(element) {
  const edited = isRoot(element) ? element.ownerDocument.body : element;
  return element.ownerDocument.designMode === "on" || Boolean(edited?.closest('[contenteditable]:not([contenteditable="false"])'));
}
