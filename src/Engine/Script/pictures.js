// The addresses of an ad's pictures, for the service to read the words in them.
import { MAX_URL_LENGTH, RESERVED_HOST } from "./platform.js";
import { areaOf, firstElementsOf, isBigEnough } from "./shapes.js";

const MAX_PICTURES = 4;
const MAX_DATA_LENGTH = 300000;
const MAX_PICTURE_PARTS = 200;
const MAX_PIXEL_SIDE = 8;

/**
 * @param {Element} element
 * @returns {string[]}
 */
export function backgroundsOf(element) {
  const { backgroundImage } = getComputedStyle(element);
  return [...backgroundImage.matchAll(/url\("((?:[^"\\]|\\.)*)"\)/g)]
    .map((match) => match[1].replace(/\\(.)/g, "$1"))
    .filter((url) => !url.startsWith(`https://${RESERVED_HOST}/`));
}

/** @param {Element} element */
function ownPicturesOf(element) {
  if (element.localName === "img") {
    const image = /** @type {HTMLImageElement} */ (element);
    const isStretchedPixel = image.naturalWidth > 0 && Math.max(image.naturalWidth, image.naturalHeight) <= MAX_PIXEL_SIDE;
    const firstOfSet = URL.parse(image.srcset.trim().split(/,?\s/)[0] || "about:", image.baseURI)?.href ?? "";
    return isStretchedPixel ? backgroundsOf(image) : [image.currentSrc || image.src || firstOfSet];
  }
  return element.localName === "video" ? [/** @type {HTMLVideoElement} */ (element).poster] : backgroundsOf(element);
}

/** @param {string} url */
function isReadable(url) {
  return url.startsWith("data:image/") ? url.length <= MAX_DATA_LENGTH : /^https?:/.test(url) && url.length <= MAX_URL_LENGTH;
}

/**
 * Largest first.
 * @param {Element[]} parts
 * @param {number} [mostElements] How many to look at in each part.
 */
export function picturesIn(parts, mostElements = MAX_PICTURE_PARTS) {
  const shown = parts
    .flatMap((part) => firstElementsOf(part, mostElements))
    .flatMap((element) => ownPicturesOf(element).map((url) => ({ url, element })))
    .filter(({ url, element }) => isReadable(url) && isBigEnough(element))
    .map(({ url, element }) => ({ url, area: areaOf(element) }))
    .sort((one, other) => other.area - one.area);
  return [...new Set(shown.map(({ url }) => url))].slice(0, MAX_PICTURES);
}

/** @param {Element} part */
export function altTextsIn(part) {
  return [part, ...part.querySelectorAll("img[alt],area[alt]")].map((element) => element.getAttribute("alt") ?? "").filter(Boolean);
}
