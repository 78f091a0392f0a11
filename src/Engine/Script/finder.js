// Decides which elements are ads: one element for each ad, however it was delivered.
import { isWidget, itemsOf } from "./items.js";
import { isTop, now } from "./platform.js";
import { factsOfLink, isListedFrame, knowledge } from "./questions.js";
import { claimOf, family, tellCovered } from "./relatives.js";
import { areaOf, encloses, isBeingEdited, isBigEnough, parentOf, wordsOf } from "./shapes.js";
import { contentOf, currentSlots } from "./slots.js";
import { innerDocument, scene, urlsInMarkup } from "./watcher.js";

/** @import { AdLink } from "./items.js" */
/** @typedef {Map<Element, AdLink[]>} Found */

// A frame with more than this is an application that carries an ad, and is not one itself.
const MAX_CREATIVE_WORDS = 600;
const MAX_CREATIVE_ELEMENTS = 400;
const MAX_CREATIVE_AREA = 700000;
const MAX_AD_LINKS = 300;
const NOT_WORDS = /<(script|style)\b[^]*?(?:<\/\1|$)|<[^>]*>?|\s+/gi;

// How long a frame's own copy of the script has to speak before its parent covers it.
const CLAIM_WAIT = 1500;

/** @type {WeakMap<Document, { version: number, urls: string[] }>} */
const scriptedClicks = new WeakMap();

/** @param {string[]} urls */
function adLinksAmong(urls) {
  return urls.flatMap((url) => {
    const facts = factsOfLink(url);
    return facts?.ad ? [{ anchor: null, url, landing: facts.landing, target: facts.target }] : [];
  });
}

/**
 * @param {Document} owner
 * @param {Element[]} slots
 * @returns {AdLink[]}
 */
function adLinksIn(owner, slots) {
  const links = [];
  for (const anchor of scene.links) {
    const facts = anchor.ownerDocument === owner ? factsOfLink(anchor.href) : null;

    // Native widgets link straight to the advertiser, so their place has to vouch for them.
    const vouched = () =>
      knowledge.listed ||
      slots.some((slot) => encloses(slot, anchor)) ||
      (/sponsored/.test(anchor.rel) && anchor.querySelector("img,[style*=background]"));
    if (facts && (facts.ad || (facts.landing && vouched()))) {
      links.push({ anchor, url: anchor.href, landing: facts.landing, target: facts.target });
    }
  }
  return links.slice(-MAX_AD_LINKS);
}

/** @param {Document} owner */
function isCreative(owner) {
  if (owner === document && (isTop || knowledge.listed)) {
    return !isTop;
  }
  const root = owner.documentElement;
  return (
    owner.getElementsByTagName("*").length <= MAX_CREATIVE_ELEMENTS &&
    areaOf(root) <= MAX_CREATIVE_AREA &&
    wordsOf(root).length <= MAX_CREATIVE_WORDS
  );
}

/** @param {Document} owner */
function scriptedClicksIn(owner) {
  let known = scriptedClicks.get(owner);
  if (known?.version !== scene.version) {
    known = { version: scene.version, urls: urlsInMarkup(owner.documentElement.outerHTML, false) };
    scriptedClicks.set(owner, known);
  }
  return adLinksAmong(known.urls);
}

/**
 * What to cover so as to cover all of a frame's document.
 * @param {Document} owner
 * @returns {Element}
 */
function wholeOf(owner) {
  const frame = parentOf(owner.documentElement);
  if (!frame) {
    return owner.documentElement;
  }
  const outer = frame.ownerDocument;
  return isCreative(outer) && areaOf(frame) * 2 > areaOf(outer.documentElement) ? wholeOf(outer) : frame;
}

/**
 * @param {Found} found
 * @param {Element} element
 * @param {AdLink[]} links
 */
function add(found, element, links) {
  if (isBigEnough(element) && !isBeingEdited(element)) {
    found.set(element, [...(found.get(element) ?? []), ...links]);
  }
}

/**
 * @param {Found} found
 * @param {Document} owner
 * @param {Element[]} slots
 */
function findByLinks(found, owner, slots) {
  const links = adLinksIn(owner, slots);
  const items = itemsOf(links);
  if (!isCreative(owner) || isWidget(items)) {
    items.forEach((itemLinks, item) => add(found, item, itemLinks));
    return;
  }
  const clicks = links.length > 0 ? links : scriptedClicksIn(owner);
  if (clicks.length > 0) {
    add(found, wholeOf(owner), clicks);
  }
}

/**
 * Frames that no copy of the script can read from the inside.
 * @param {Found} found
 */
function findSealedFrames(found) {
  for (const frame of scene.frames.keys()) {
    if (frame.srcdoc && !innerDocument(frame)) {
      const links = adLinksAmong(urlsInMarkup(frame.srcdoc, true));
      if (links.length > 0 && areaOf(frame) <= MAX_CREATIVE_AREA && frame.srcdoc.replace(NOT_WORDS, "").length <= MAX_CREATIVE_WORDS * 2) {
        add(found, frame, links);
      }
    } else if (isListedFrame(frame.src) && !claimOf(frame) && !mayStillClaim(frame)) {
      add(found, frame, []);
    }
  }
}

/** @param {HTMLIFrameElement} frame */
export function mayStillClaim(frame) {
  const runsScript = !frame.hasAttribute("sandbox") || frame.sandbox.contains("allow-scripts");
  return runsScript && /^https?:/.test(frame.src) && !claimOf(frame) && now() - (scene.frames.get(frame) ?? 0) < CLAIM_WAIT;
}

/** @param {Element} element */
export function claimedFramesIn(element) {
  return [...scene.frames.keys()].filter((frame) => claimOf(frame)?.startsWith("ad") && encloses(element, frame));
}

/**
 * A listed frame or a slot that shows something is an ad, even when nothing in it can be read.
 * @param {Found} found
 * @param {Element[]} slots
 */
function findByPlace(found, slots) {
  const places = [...slots]
    .reverse()
    .filter((slot) => ![...scene.frames.keys()].some((frame) => mayStillClaim(frame) && encloses(slot, frame)));
  for (const place of knowledge.listed ? [document.documentElement] : places) {
    const taken = claimedFramesIn(place).length > 0 || [...found.keys()].some((ad) => encloses(place, ad) || encloses(ad, place));
    if (!taken && isBigEnough(place) && contentOf(place, knowledge.listed ? 1 : undefined)) {
      add(found, place, []);
    }
  }
}

/**
 * Of an ad and the cross-origin frame that fills it, the one that knows the landing keeps the overlay.
 * @param {Found} found
 */
function settleWithFrames(found) {
  for (const [element, links] of found) {
    const frame = claimedFramesIn(element).find((inner) => areaOf(inner) * 2 > areaOf(element));
    if (frame && links.length > 0 && claimOf(frame) === "ad") {
      tellCovered(frame);
    } else if (frame || [...found.keys()].some((outer) => outer !== element && encloses(outer, element))) {
      found.delete(element);
    }
  }
}

export function findAds() {
  /** @type {Found} */
  const found = new Map();
  if (!document.documentElement) {
    return found;
  }
  if (family.coveredByParent) {
    claimedFramesIn(document.documentElement).forEach(tellCovered);
    return found;
  }
  const slots = currentSlots();
  for (const root of scene.roots) {
    if ("documentElement" in root && root.documentElement && !isBeingEdited(root.documentElement)) {
      findByLinks(found, root, slots);
    }
  }
  findSealedFrames(found);
  findByPlace(found, slots);
  settleWithFrames(found);
  return found;
}
