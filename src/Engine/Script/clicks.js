// Where an element sends a click, as far as its markup says.
import { isTop } from "./platform.js";

export const LOOKS_LIKE_CLICK = /click|[/._-]a?clk|adurl|[=/]https?(%3A|%253A|:\/\/)|=aHR0c/i;

// Sites count clicks on their own results and stories too, so a link to the page's host must name advertising.
const OWN_AD_CLICK = /[/?&;_.-](a(d|ds)?[_-]?(clk|click)|ad_?url|ads?\/\w*(click|clk|redir)|pagead|sspa|oadest|(ad|banner|creative)_?id=)/i;
const SCRIPTED_CLICK =
  /(?:clickTag\w*["']?\s*[=:]|\bopen\(|location(?:\.href)?\s*=|location\.(?:assign|replace)\()\s*(?:["']|&quot;)((?:https?:|\/\/)[^"'\s<]+)/gi;
const HANDLER_URL = /["'`]((?:https?:|\/)[^"'`\s]+)/;
const MARKUP_LINK = /\bhref\s*=\s*["']?(https?:[^"'\s>]+)/gi;
const MAX_MARKUP_URLS = 30;

export const CLICKABLE = "a,area,[onclick],[onmousedown],[data-href],[data-click-url]";

/**
 * The URLs that an ad's markup may send a click to.
 * @param {string} html
 * @param {boolean} withAttributes
 */
export function urlsInMarkup(html, withAttributes) {
  const matches = [...html.matchAll(SCRIPTED_CLICK), ...(withAttributes ? html.matchAll(MARKUP_LINK) : [])];
  return matches
    .slice(0, MAX_MARKUP_URLS)
    .map((match) => match[1].replaceAll("&amp;", "&").replaceAll("\\/", "/").split("&quot;")[0].replace(/^\/\//, "https://"));
}

/**
 * As the page wrote it, which may be relative. Empty if there is none.
 * @param {Element} element
 */
function writtenUrlOf(element) {
  const href = element.getAttribute("href");
  if (href && !/^\s*(#|javascript:)/i.test(href)) {
    return href;
  }
  const scripted = HANDLER_URL.exec(`${element.getAttribute("onclick")} ${element.getAttribute("onmousedown")} ${href}`)?.[1].replaceAll(
    "\\/",
    "/",
  );
  return scripted ?? element.getAttribute("data-click-url") ?? element.getAttribute("data-href") ?? "";
}

/**
 * Any web address that a click leads to. Empty if there is none.
 * @param {Element} element
 */
export function destinationOf(element) {
  const written = writtenUrlOf(element);
  try {
    const { href } = new URL(written, element.baseURI);
    return written && /^https?:/.test(href) ? href : "";
  } catch {
    return "";
  }
}

/**
 * The destination, if it could be an ad's: one on another host, or an ad click on the page's own.
 * @param {Element} element
 */
export function clickUrlOf(element) {
  const written = writtenUrlOf(element);
  const mayBeBanner = element.firstElementChild !== null && LOOKS_LIKE_CLICK.test(written);
  if (isTop && element.ownerDocument === document && !written.includes("//") && !mayBeBanner && !OWN_AD_CLICK.test(written)) {
    return "";
  }
  const url = destinationOf(element);
  return isOwnCounter(url) && !mayBeBanner ? "" : url;
}

/**
 * On the page's own host, with no word of advertising.
 * @param {string} url
 */
export function isOwnCounter(url) {
  return isTop && url.split("/", 3)[2] === location.host && !OWN_AD_CLICK.test(url.slice(url.indexOf("/", 8)));
}

/**
 * Whether one URL passes the browser on to the other.
 * @param {string} outer
 * @param {string} inner
 */
export function wraps(outer, inner) {
  const address = inner.replace(/^https?:\/\/|[?#].*/g, "");
  const tail = outer.slice(outer.indexOf("/", 8));
  return address.length > 12 && tail.replace(/%(25)?2F/gi, "/").includes(address);
}
