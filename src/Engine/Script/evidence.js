// What a sighting says of its ad.
import { innerDocument } from "./contents.js";
import { altTextsIn, picturesIn } from "./pictures.js";
import { MAX_URL_LENGTH } from "./platform.js";
import { OVERLAY_TAG } from "./shadows.js";
import { areaOf, isBigEnough } from "./shapes.js";
import { wordsOf } from "./words.js";

/** @import { Finding } from "./finder.js" */

const MAX_HTML_LENGTH = 250000;
const MAX_TEXT_LENGTH = 2000;
const MAX_CLICKS = 20;
const MAX_FRAMES = 20;

/**
 * The frames in the element, and those in its same-origin frames.
 * @param {Element} element
 * @returns {HTMLIFrameElement[]}
 */
export function framesIn(element) {
  const frames = element.localName === "iframe" ? [/** @type {HTMLIFrameElement} */ (element)] : [...element.querySelectorAll("iframe")];
  return frames.slice(0, MAX_FRAMES).flatMap((frame) => {
    const inner = innerDocument(frame)?.documentElement;
    return [frame, ...(inner ? framesIn(inner) : [])];
  });
}

/** @param {Element} part */
function markupOf(part) {
  const frame = /** @type {HTMLIFrameElement} */ (part);
  const markup = part.localName === "iframe" && frame.srcdoc ? (innerDocument(frame) ? "" : frame.srcdoc) : part.outerHTML;
  return markup.replace(new RegExp(`<${OVERLAY_TAG}[^]*</${OVERLAY_TAG}>`), "");
}

/** @param {Finding} finding */
export function evidenceOf({ kind, element, links, source }) {
  // A skin's element holds the whole page, of which nothing may be sent.
  const frames = kind === "skin" ? [] : framesIn(element);
  const parts = kind === "skin" ? [] : [element, ...frames.flatMap((frame) => innerDocument(frame)?.documentElement ?? [])];
  const [frame] = frames
    .filter((inner) => /^https?:/.test(inner.src) && isBigEnough(inner))
    .sort((one, other) => areaOf(other) - areaOf(one));
  const address = source && /^https?:/.test(source) && source.length <= MAX_URL_LENGTH ? source : undefined;

  // Google Publisher Tag leaves the id of its reply on the slot.
  const slot = (element.ownerDocument.defaultView?.frameElement ?? element).closest("[data-google-query-id]");
  const marks = [slot?.getAttribute("data-google-query-id"), address].flatMap((mark) => mark ?? []);
  const markup = [...marks.map((mark) => `<i data-mark="${mark.replaceAll('"', "%22")}"></i>`), ...parts.map(markupOf)];
  return {
    clicks: [...new Set(links.map((link) => link.url))].filter((url) => url.length <= MAX_URL_LENGTH).slice(0, MAX_CLICKS),
    html: markup.join("").slice(0, MAX_HTML_LENGTH),
    text: [...parts.map(wordsOf), ...parts.flatMap(altTextsIn)].join(" ").trim().slice(0, MAX_TEXT_LENGTH),
    pictures: kind === "skin" ? picturesIn([element], 1) : picturesIn(parts),
    innerFrame: frame?.src ?? address,
    siteLabelled: kind === "sponsored",
  };
}
