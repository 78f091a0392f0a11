// Sizes and containment, across same-origin frames and shadow roots.
const LEAST_WIDTH = 40;
const LEAST_HEIGHT = 14;

/** @param {Element} element */
export function isRoot(element) {
  return element === element.ownerDocument.documentElement;
}

/**
 * An inline link's own box leaves out the image in it, so its children count too.
 * @param {Element} element
 */
export function boxOf(element) {
  const view = element.ownerDocument.defaultView;
  if (isRoot(element)) {
    return new DOMRect(0, 0, view?.innerWidth, view?.innerHeight);
  }
  const parts = element.localName === "a" ? [element, ...element.children] : [element];
  const boxes = parts.map((part) => part.getBoundingClientRect()).filter((box) => box.width * box.height > 0);
  if (boxes.length === 0) {
    return new DOMRect();
  }
  const left = Math.min(...boxes.map((box) => box.left));
  const top = Math.min(...boxes.map((box) => box.top));
  return new DOMRect(left, top, Math.max(...boxes.map((box) => box.right)) - left, Math.max(...boxes.map((box) => box.bottom)) - top);
}

/** @param {Element} element */
export function areaOf(element) {
  const box = boxOf(element);
  return box.width * box.height;
}

/**
 * Leaves out pixels, cookie-sync frames and AdChoices icons.
 * @param {Element} element
 */
export function isBigEnough(element) {
  const box = boxOf(element);
  return box.width >= LEAST_WIDTH && box.height >= LEAST_HEIGHT;
}

/**
 * @param {Element} element
 * @returns {Element | null}
 */
export function parentOf(element) {
  const owner = element.ownerDocument;
  if (isRoot(element)) {
    return owner === document ? null : (owner.defaultView?.frameElement ?? null);
  }
  return element.parentElement ?? /** @type {ShadowRoot | null} */ (element.parentNode)?.host ?? null;
}

/**
 * @param {Element} outer
 * @param {Element} inner
 */
export function encloses(outer, inner) {
  for (let element = /** @type {Element | null} */ (inner); element; element = parentOf(element)) {
    if (element === outer) {
      return true;
    }
  }
  return false;
}

/** @param {Element} element */
export function isAlive(element) {
  return element.isConnected && element.ownerDocument.defaultView?.document === element.ownerDocument;
}

/**
 * An overlay in an editor would become part of what the person is writing.
 * @param {Element} element
 */
export function isBeingEdited(element) {
  const edited = isRoot(element) ? element.ownerDocument.body : /** @type {HTMLElement} */ (element);
  return Boolean(edited?.isContentEditable || element.closest('[contenteditable]:not([contenteditable="false"])'));
}

/** @param {Element} element */
export function wordsOf(element) {
  const shown = isRoot(element) ? element.ownerDocument.body : /** @type {HTMLElement} */ (element);
  return shown?.innerText?.trim() ?? "";
}
