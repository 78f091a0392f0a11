// Follows each ad from its first sight until it is refreshed or removed.
import { send } from "./channel.js";
import { claimedFramesIn, mayStillClaim } from "./finder.js";
import { hold } from "./holds.js";
import { Overlay } from "./overlay.js";
import { altTextsIn, picturesIn } from "./pictures.js";
import { containLayers, place } from "./placement.js";
import { now, randomId } from "./platform.js";
import { claimOf, family, pageIdKnown } from "./relatives.js";
import { areaOf, encloses, isAlive, isBigEnough, wordsOf } from "./shapes.js";
import { contentOf } from "./slots.js";
import { innerDocument, scene } from "./watcher.js";

/** @import { AdLink } from "./items.js" */

const MAX_ADS = 150;
const MAX_HTML_LENGTH = 250000;
const MAX_TEXT_LENGTH = 2000;
const MAX_CLICKS = 20;

// A creative that builds itself in steps is reported again, but an animation is not, for ever.
const MAX_REVISIONS = 4;
const REVISION_GAP = 1000;

/** @type {Set<Sighting>} */
export const sightings = new Set();

/** @param {Element} element */
function framesIn(element) {
  return [...scene.frames.keys()].filter((frame) => encloses(element, frame));
}

/**
 * The element, and the documents of the same-origin frames in it.
 * @param {Element} element
 */
function partsOf(element) {
  return [element, ...framesIn(element).flatMap((frame) => innerDocument(frame)?.documentElement ?? [])];
}

/** @param {Element} part */
function markupOf(part) {
  const frame = /** @type {HTMLIFrameElement} */ (part);
  return part.localName === "iframe" && frame.srcdoc ? (innerDocument(frame) ? "" : frame.srcdoc) : part.outerHTML;
}

class Sighting {
  /** @param {Element} element */
  constructor(element) {
    this.element = element;
    this.overlay = new Overlay(element.ownerDocument);
    this.id = "";
    /** @type {AdLink[]} */
    this.links = [];
    /** @type {Element | null} */
    this.content = null;
    this.summary = "";
    this.revisions = 0;
    this.reportedAt = 0;
    this.release = () => {};
  }

  /**
   * Networks add to a click URL when the mouse goes down, and that is no new ad.
   * @param {AdLink[]} links
   */
  isSameAd(links) {
    if (this.links.length === 0) {
      return Boolean(this.content && isAlive(this.content));
    }
    const alike = (/** @type {AdLink} */ old, /** @type {AdLink} */ link) =>
      link.url.startsWith(old.url) || (link.anchor === old.anchor && link.anchor !== null && link.target === old.target);
    return this.links.some((old) => links.some((link) => alike(old, link)));
  }

  /**
   * @param {Element} element
   * @param {AdLink[]} links
   */
  update(element, links) {
    const isNew = !this.isSameAd(links);
    const gainedLink = this.links.length === 0 && links.length > 0;
    if (isNew || element !== this.element) {
      containLayers(element);
    }
    this.element = element;
    this.links = links;
    place(this.overlay.element, element);

    if (isNew) {
      this.id = randomId();
      this.revisions = 0;
      this.content = contentOf(element, 1) ?? element;
      this.release();
      this.release = hold(element);
    } else if (!gainedLink && (this.revisions >= MAX_REVISIONS || now() - this.reportedAt < REVISION_GAP)) {
      return;
    }

    const parts = partsOf(element);
    const text = [...parts.map(wordsOf), ...parts.flatMap(altTextsIn)].join(" ").slice(0, MAX_TEXT_LENGTH);
    const summary = links.some((link) => link.landing) ? "landing known" : `${links.length} ${text} ${picturesIn(parts)}`;
    if (isNew || summary !== this.summary) {
      this.summary = summary;
      this.report(parts, text);
    }
  }

  /**
   * @param {Element[]} parts
   * @param {string} text
   */
  async report(parts, text) {
    const { id, release } = this;
    const [frame] = framesIn(this.element)
      .filter((inner) => /^https?:/.test(inner.src) && isBigEnough(inner))
      .sort((one, other) => areaOf(other) - areaOf(one));

    // Google Publisher Tag leaves the id of its reply on the slot.
    const queryId = this.element.closest("[data-google-query-id]")?.getAttribute("data-google-query-id");
    const sighting = {
      id,
      clicks: [...new Set(this.links.map((link) => link.url))].slice(0, MAX_CLICKS),
      html: [queryId ? `<i data-google-query-id="${queryId}"></i>` : "", ...parts.map(markupOf)].join("").slice(0, MAX_HTML_LENGTH),
      text,
      pictures: picturesIn(parts),
      innerFrame: frame?.src,
    };
    this.revisions++;
    this.reportedAt = now();
    await pageIdKnown;
    const answer = await send({ type: "sighting", sighting });
    if (answer && id === this.id && sightings.has(this)) {
      this.overlay.show(id, release);
    } else {
      // With no answer, the next revision tries again.
      this.summary = answer ? this.summary : "";
      release();
    }
  }

  /** @param {boolean} superseded Another overlay now stands for this ad, so it must not count twice. */
  end(superseded) {
    sightings.delete(this);
    this.overlay.remove();
    this.release();
    if (superseded) {
      pageIdKnown.then(() => send({ type: "withdraw", withdraw: this.id }));
    }
  }
}

/**
 * In an endless feed, ads far from the screen give way to those near it.
 * @param {Element} element
 */
function makeRoomFor(element) {
  const isNear = (/** @type {Element} */ ad) => isBigEnough(ad) && Math.abs(ad.getBoundingClientRect().top) < innerHeight * 3;
  if (sightings.size >= MAX_ADS && isNear(element)) {
    [...sightings].find((old) => !isNear(old.element))?.end(false);
  }
  return sightings.size < MAX_ADS;
}

/** @param {Map<Element, AdLink[]>} found */
export function updateSightings(found) {
  const unmatched = new Set(sightings);
  for (const [element, links] of found) {
    // Layout can move an ad's edge to another ancestor of the same link.
    const sharesLink = (/** @type {Sighting} */ old) =>
      !found.has(old.element) && old.links.some(({ anchor }) => anchor && links.some((link) => link.anchor === anchor));
    let sighting = [...unmatched].find((old) => old.element === element) ?? [...unmatched].find(sharesLink);
    if (!sighting && makeRoomFor(element)) {
      sightings.add((sighting = new Sighting(element)));
    }
    if (sighting && sightings.has(sighting)) {
      unmatched.delete(sighting);
      sighting.update(element, links);
    }
  }

  for (const old of unmatched) {
    const alive = isAlive(old.element);
    const stillShown = old.links.length > 0 ? old.links.some(({ anchor }) => !anchor || isAlive(anchor)) : old.isSameAd([]);
    const overlapped = [...found.keys()].some((ad) => encloses(ad, old.element) || encloses(old.element, ad));
    const coveredFrames = old.links.length === 0 ? framesIn(old.element) : [];
    const frameSpoke = coveredFrames.some(claimOf);

    // A slow frame was covered from outside, and has only now loaded. Its cover stays until it speaks.
    const frameMaySpeak = coveredFrames.some(mayStillClaim);
    if (alive && (overlapped || frameSpoke || family.coveredByParent || claimedFramesIn(old.element).length > 0)) {
      old.end(stillShown);
    } else if (!alive || (isBigEnough(old.element) && !frameMaySpeak)) {
      old.end(false);
    }
  }
}

export function placeOverlays() {
  sightings.forEach(({ overlay, element }) => (isAlive(element) ? place(overlay.element, element) : overlay.element.remove()));
}
