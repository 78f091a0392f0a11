// Several clues often point at one ad. This leaves one finding for each.
import { leadAlike } from "./links.js";
import { areaOf, boxOf, lineOf, overlapOf, parentOf, sizeOf } from "./shapes.js";

/** @import { Finding } from "./finder.js" */
/** @import { Relatives } from "./relatives.js" */
/** @typedef {Map<Element, Finding>} Found */

/**
 * @param {Finding} into
 * @param {Finding} other
 */
function absorb(into, other) {
  // A labelled item that leads through an ad company is that company's ad, and not the site's.
  if (into.kind === "sponsored" && other.kind !== "sponsored") {
    [into.kind, into.links] = ["link", []];
  }
  into.links.push(...other.links.filter((link) => !into.links.some((own) => own.anchor === link.anchor && own.url === link.url)));
  into.source ??= other.source;
}

/**
 * A skin lies behind the page, and holds none of the ads on it.
 * @param {Found} found
 * @param {Element | null} element
 */
function findingsAround(found, element) {
  return [...lineOf(element)].flatMap((outer) => found.get(outer) ?? []).filter((outer) => outer.kind !== "skin");
}

/**
 * A slot or a label says only that there is advertising here. What is known of the ads in it comes first.
 * @param {Found} found
 */
function dropContainers(found) {
  /** @type {Map<Finding, Finding>} */
  const firstInside = new Map();
  for (const inner of [...found.values()]) {
    for (const outer of findingsAround(found, parentOf(inner.element))) {
      const first = firstInside.get(outer) ?? inner;
      firstInside.set(outer, first);
      const isOneAd = inner.kind === "link" && leadAlike(first.links[0] ?? inner.links[0], inner.links[0]);
      if (outer.kind === "slot" || (outer.kind === "sponsored" && inner.kind !== "slot" && inner.kind !== "sponsored" && !isOneAd)) {
        found.delete(outer.element);
      }
    }
  }
}

/**
 * Of an ad and the cross-origin frame that fills it, the one that knows the landing keeps the overlay.
 * @param {Found} found
 * @param {HTMLIFrameElement[]} claimed
 * @param {Pick<Relatives, "claimOf" | "tell">} relatives
 */
function settleWithFrames(found, claimed, relatives) {
  for (const frame of claimed) {
    for (const { element, links, kind } of findingsAround(found, frame)) {
      const isKnown = links.length > 0 && kind !== "sponsored";
      const fills = areaOf(frame) * 2 > areaOf(element);
      if (isKnown && fills && relatives.claimOf(frame) === "ad") {
        relatives.tell(frame, "covered");
      } else if (!isKnown || fills) {
        found.delete(element);
      }
    }
  }
}

/**
 * The link that a player lays over a video ad, and the second side of a skin, are no further ads.
 * @param {Found} found
 */
function joinParts(found) {
  const all = [...found.values()];
  const linked = all.filter(({ kind }) => kind === "link");
  for (const video of all.filter(({ kind }) => kind === "video")) {
    const box = boxOf(video.element);
    const isOnVideo = (/** @type {Element} */ element) =>
      element.ownerDocument === video.element.ownerDocument && sizeOf(overlapOf(box, boxOf(element))) > areaOf(element) * 0.9;
    for (const link of linked.filter(({ element }) => isOnVideo(element))) {
      absorb(video, link);
      found.delete(link.element);
    }
  }
  const sides = linked.filter(({ element, isSide }) => isSide && found.has(element));
  for (const side of sides.slice(1).filter(({ links }) => leadAlike(links[0], sides[0].links[0]))) {
    (sides[0].otherParts ??= []).push(side.element);
    absorb(sides[0], side);
    found.delete(side.element);
  }
}

/**
 * @param {Finding[]} findings
 * @param {HTMLIFrameElement[]} claimed The frames that cover an ad of their own.
 * @param {Pick<Relatives, "claimOf" | "tell">} relatives
 * @returns {Found}
 */
export function merge(findings, claimed, relatives) {
  /** @type {Found} */
  const found = new Map();
  for (const finding of findings) {
    const same = found.get(finding.element);
    const [kept, other] = same?.kind === "slot" ? [finding, same] : [same ?? finding, same && finding];
    const merged = kept === same ? same : { ...kept, links: [...kept.links], origin: kept };
    if (other && other.kind !== "slot" && !(other.kind === "sponsored" && merged.kind !== "sponsored")) {
      absorb(merged, other);
    }
    found.set(finding.element, merged);
  }

  // The picture in an ad link is no second ad, and says nothing against the link.
  [...found.values()].forEach(
    (inner) => inner.kind === "slot" && findingsAround(found, parentOf(inner.element)).length > 0 && found.delete(inner.element),
  );
  dropContainers(found);
  settleWithFrames(found, claimed, relatives);
  for (const inner of [...found.values()]) {
    const outermost = inner.kind === "skin" ? undefined : findingsAround(found, parentOf(inner.element)).pop();
    if (outermost) {
      absorb(outermost, inner);
      found.delete(inner.element);
    }
  }
  joinParts(found);
  return found;
}
