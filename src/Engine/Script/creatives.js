// Ads that fill a frame or a slot.
import { urlsInMarkup } from "./clicks.js";
import { contentOf, FIELDS, hasOwnContent, innerDocument, isMedium } from "./contents.js";
import { exitsIn } from "./exits.js";
import { backgroundsOf } from "./pictures.js";
import { isTop } from "./platform.js";
import { areaOf, encloses, firstElementsOf, hasAdSize, isBeingEdited, isBigEnough, sizeOf, viewportOf } from "./shapes.js";
import { isOnlyLabel, wordsOf } from "./words.js";

/** @import { AdLink, Finding, Knowledge, Reading } from "./finder.js" */

// A frame with more than this is an application that carries an ad, and is not one itself.
const MAX_CREATIVE_WORDS = 600;
const MAX_CREATIVE_ELEMENTS = 400;
const MAX_CREATIVE_AREA = 700000;
const MAX_SLOT_WORDS = 200;
const SMALL_PRINT = 60;
const NOT_WORDS = /<(script|style)\b[^]*?(?:<\/\1|$)|<[^>]*>?|\s+/gi;

// How long a frame's own copy of the script has to speak before its parent covers it.
const CLAIM_WAIT = 1500;

/**
 * @param {string[]} urls
 * @param {Knowledge} knowledge
 * @returns {AdLink[]}
 */
function adLinksAmong(urls, { questions }) {
  return urls.flatMap((url) => {
    const facts = questions.factsOf(url);
    return facts?.ad ? [{ anchor: null, url, landing: facts.landing, target: facts.target }] : [];
  });
}

/**
 * Several advertisers in boxes of like size make a widget. One big box and some small print make one ad,
 * and so does a carousel of products whose links name nobody.
 * @param {Finding[]} items
 */
function isWidget(items) {
  const [largest, second] = items.map(({ element }) => areaOf(element)).sort((one, other) => other - one);
  return second * 3 >= largest && new Set(items.flatMap(({ links }) => links[0]?.landing ?? [])).size > 1;
}

/**
 * Whether a frame that nothing vouches for shows its ads and no more.
 * @param {Element} root
 * @param {Finding[]} items
 */
function showsOnlyAds(root, items) {
  const parts = firstElementsOf(root, MAX_CREATIVE_ELEMENTS + 1);
  if (parts.length > MAX_CREATIVE_ELEMENTS || areaOf(root) > MAX_CREATIVE_AREA || root.querySelector(FIELDS)) {
    return false;
  }
  const wordsOutside = wordsOf(root).length - items.reduce((sum, { element }) => sum + wordsOf(element).length, 0);
  if (items.length === 0) {
    return wordsOutside <= (/clickTag/i.test(root.outerHTML) ? MAX_CREATIVE_WORDS : hasAdSize(root) ? MAX_SLOT_WORDS : 20);
  }
  const isOutside = (/** @type {Element} */ part) => !items.some(({ element }) => encloses(element, part));
  const hasOtherMedia = () => parts.some((part) => isMedium(part) && areaOf(part) > 3000 && isOutside(part));
  const fillsMost = items.some(({ element }) => areaOf(element) > areaOf(root) * 0.75);
  const rest = items.reduce((words, { element }) => words.replace(wordsOf(element), ""), wordsOf(root)).trim();
  const isBare = () => (!rest || isOnlyLabel(rest)) && (hasAdSize(root) || !hasOtherMedia());
  return fillsMost ? wordsOutside <= SMALL_PRINT : isBare();
}

/**
 * An ad in the middle of a see-through sheet over the page, or beside a way to close it.
 * @param {Element} root
 * @param {Finding[]} items
 */
function isInterstitial(root, items) {
  const share = items.reduce((sum, { element }) => sum + areaOf(element), 0) / areaOf(root);
  const isMainPart = items.some(({ element }) => areaOf(element) > 15000);
  const isSeeThrough = () =>
    areaOf(root) > MAX_CREATIVE_AREA / 2 &&
    [root, root.ownerDocument.body].every(
      (part) => !part || (!isMedium(part) && getComputedStyle(part).backgroundColor.startsWith("rgba")),
    );
  return isMainPart && share < 0.6 && !hasAdSize(root) && (exitsIn(root).length > 0 || isSeeThrough());
}

/**
 * @param {Document} owner A frame's document.
 * @param {Finding[]} items The ads that have been found in it.
 * @param {Knowledge} knowledge
 * @returns {Reading}
 */
export function readCreative(owner, items, knowledge) {
  const root = owner.documentElement;
  const frame = owner === document ? null : owner.defaultView?.frameElement;
  const nothing = { sized: [frame, ...[...owner.images].slice(0, 5)].filter((part) => part !== null && part !== undefined) };
  if (!root || !isBigEnough(root) || isBeingEdited(root) || isWidget(items)) {
    return nothing;
  }
  const isVouched = knowledge.isAdFrame(owner);
  if ((!isVouched && !showsOnlyAds(root, items)) || isInterstitial(root, items)) {
    return nothing;
  }
  const linked = items.flatMap((item) => item.links);
  const links = linked.length > 0 ? linked : adLinksAmong(urlsInMarkup(root.outerHTML, false), knowledge);

  // A player's frame shows the programme too, and its script names the ads that it may play.
  const isScripted = links.length > 0 && !root.querySelector("video") && root.querySelector("body :not(script,style)") !== null;
  const isAd =
    linked.length > 0 || (isScripted && !isOnlyLabel(wordsOf(root))) || ((isVouched || isScripted) && contentOf(root, knowledge));
  return isAd ? { finding: { kind: "frame", element: root, links }, sized: frame ? [frame] : [] } : nothing;
}

/**
 * Whether a slot holds this and little else.
 * @param {Element} element
 * @param {Knowledge} knowledge
 */
export function slotFilledBy(element, knowledge) {
  const slot = knowledge.slots.around(element);
  return slot && wordsOf(slot).length <= MAX_SLOT_WORDS && !hasOwnContent(slot, knowledge) ? slot : null;
}

/**
 * A frame that no copy of the script reads from the inside is covered from outside.
 * @param {HTMLIFrameElement} frame Big enough for an ad.
 * @param {number} loadedAt When it last began or finished loading.
 * @param {Knowledge} knowledge
 * @returns {Reading}
 */
export function readFrame(frame, loadedAt, knowledge) {
  const nothing = { sized: [frame] };
  if (innerDocument(frame) || isBeingEdited(frame)) {
    return nothing;
  }
  const claim = knowledge.relatives.claimOf(frame);
  if (claim) {
    if (!claim.startsWith("ad") && slotFilledBy(frame, knowledge)) {
      knowledge.relatives.tell(frame, "in-slot");
    }
    return nothing;
  }

  const links = adLinksAmong(urlsInMarkup(frame.srcdoc, true), knowledge);
  const isCreative = areaOf(frame) <= MAX_CREATIVE_AREA && frame.srcdoc.replace(NOT_WORDS, "").length <= MAX_CREATIVE_WORDS * 2;
  const hasSource = frame.srcdoc !== "" || /^(https?|data|blob):/.test(frame.src);
  const isAd =
    (links.length > 0 && isCreative) || knowledge.questions.isAd("frames", frame.src) || (hasSource && slotFilledBy(frame, knowledge));
  const runsScript = !frame.hasAttribute("sandbox") || frame.sandbox.contains("allow-scripts");

  // Its Close button could not be found from here.
  const fillsWindow = isTop && !hasAdSize(frame) && areaOf(frame) > sizeOf(viewportOf(document)) * 0.8;
  if (!isAd || (runsScript && fillsWindow)) {
    return nothing;
  }
  const wait = runsScript && !frame.srcdoc && /^https?:/.test(frame.src) ? loadedAt + CLAIM_WAIT - performance.now() : 0;
  return wait > 0 ? { ...nothing, wait } : { ...nothing, finding: { kind: "sealed", element: frame, links, loadedAt } };
}

/**
 * A picture or a canvas that leads nowhere readable.
 * @param {Element} medium
 * @param {Knowledge} knowledge
 * @returns {Reading}
 */
export function readMedium(medium, knowledge) {
  const slot = slotFilledBy(medium, knowledge);
  if (!slot || isBeingEdited(slot)) {
    return null;
  }
  const urls = medium.localName === "img" ? [/** @type {HTMLImageElement} */ (medium).currentSrc] : backgroundsOf(medium);

  // A listing's photograph may sit in a box with such a name too.
  const source = urls.find((url) => knowledge.questions.isAd("pictures", url));
  const isWordless = !wordsOf(slot) || isOnlyLabel(wordsOf(slot));
  const isAd = isBigEnough(medium) && (urls.length === 0 || source !== undefined || (hasAdSize(medium) && isWordless));
  const element = areaOf(slot) <= areaOf(medium) * 1.5 && wordsOf(slot).length > SMALL_PRINT / 2 ? slot : medium;
  return { finding: isAd ? { kind: "slot", element, links: [], source } : null, scope: slot, sized: [medium] };
}
