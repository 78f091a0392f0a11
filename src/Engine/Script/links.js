// Ads that are known by where they lead. Each ad link is grown into the box that a person would call the ad.
import { CLICKABLE, clickUrlOf, isOwnCounter, wraps } from "./clicks.js";
import { FIELDS, hasOwnContent, mediumIn } from "./contents.js";
import { isInProse } from "./prose.js";
import { areaOf, boxOf, hasAdSize, isBeingEdited, isBigEnough } from "./shapes.js";
import { catchesClicksForSkin, isTallAndAfloat, skinBehind } from "./skins.js";
import { isExitWord, isOnlyLabel, labelKindOf, textNodesIn, wordsOf } from "./words.js";

/** @import { AdLink, Knowledge, Reading } from "./finder.js" */

const PAGE_STRUCTURE = "html,body,main,nav,header,footer,form,dialog";
const MAX_WORDS_OUTSIDE_LINKS = 200;
const MAX_CARD_CHILDREN = 30;
const MAX_CARD_WORDS = 600;
const MAX_GROWTH = 3;
const CARD_AREA = 130000;
const LABEL_AREA = 3000;
const LABEL_LENGTH = 20;
const HEADLINE_LENGTH = 25;

/**
 * An image map's areas have no boxes: its picture stands for them.
 * @param {Element} anchor
 */
function faceOf(anchor) {
  const map = anchor.localName === "area" ? anchor.closest("map") : null;
  if (!map) {
    return anchor;
  }
  const pictures = /** @type {ParentNode} */ (anchor.getRootNode()).querySelectorAll("img[usemap]");
  return [...pictures].find((picture) => [`#${map.name}`, `#${map.id}`].includes(picture.getAttribute("usemap") ?? "")) ?? anchor;
}

/**
 * Native widgets link straight to the advertiser, so their place has to vouch for them.
 * @param {Element} anchor
 * @param {Knowledge} knowledge
 */
function isVouchedBySlot(anchor, knowledge) {
  const slot = knowledge.slots.around(anchor);
  if (!slot) {
    return false;
  }
  const isPaid = /sponsored/.test(anchor.getAttribute("rel") ?? "");
  const [words, allWords] = [wordsOf(anchor).length, wordsOf(slot).length];

  // A few words at the foot of a description lead to a seller, and not to an advertiser.
  const isMainLink = () =>
    words >= HEADLINE_LENGTH || allWords - words <= LABEL_LENGTH || areaOf(anchor) > LABEL_AREA * 5 || mediumIn(anchor);
  if (isPaid || (isMainLink() && !hasOwnContent(slot, knowledge))) {
    return true;
  }

  // A large widget mixes the site's stories with ads. A small box with the site's own links is a listing.
  return areaOf(slot) > CARD_AREA * 2 && mediumIn(anchor) !== null && words >= HEADLINE_LENGTH;
}

/**
 * Null when the element is no ad's link, or the proxy has yet to say.
 * @param {Element} anchor
 * @param {Knowledge} knowledge
 * @returns {AdLink | null}
 */
function adLinkOf(anchor, knowledge) {
  const url = clickUrlOf(anchor);
  const facts = url ? knowledge.questions.factsOf(url) : null;
  if (!facts) {
    return null;
  }
  const face = faceOf(anchor);
  const isBanner = () => hasAdSize(face) || [...face.children].some(hasAdSize);
  const namesAdvertiser = () => facts.landing !== null || (!facts.own && areaOf(face) > LABEL_AREA * 5);
  const isVouched = () => knowledge.isAdFrame(anchor.ownerDocument) || isVouchedBySlot(face, knowledge);

  // An author's affiliate link, and a widget's link to the site's own story, pass an ad company too.
  const isAd = facts.ad
    ? !(facts.affiliate || facts.own || isOwnCounter(url)) ||
      isBanner() ||
      (facts.affiliate ? isVouched() : knowledge.isAdFrame(anchor.ownerDocument))
    : namesAdvertiser() && isVouched();
  return isAd ? { anchor, url, landing: facts.landing, target: facts.target } : null;
}

/**
 * @param {AdLink} one
 * @param {AdLink} other
 */
export function leadAlike(one, other) {
  return one.target === other.target || wraps(one.url, other.url) || wraps(other.url, one.url);
}

/** Grows one link, a parent at a time. */
class Card {
  /**
   * @param {AdLink & { anchor: Element }} link
   * @param {Knowledge} knowledge
   */
  constructor(link, knowledge) {
    this.link = link;
    this.knowledge = knowledge;
    this.element = faceOf(link.anchor);
    /** The widest box that could still become part of the ad. */
    this.reach = this.element;
    /** @type {AdLink[]} */
    this.links = [link];
    this.slot = knowledge.slots.around(this.element);
  }

  grow() {
    for (let parent = this.element.parentElement; parent && this.#couldBeCard(parent); parent = parent.parentElement) {
      this.reach = parent;
      const links = this.#linksIfOneAd(parent);
      if (!links) {
        break;
      }
      if (this.#addsContent(parent, links)) {
        [this.element, this.links] = [parent, links];
      }
    }
    return this;
  }

  /** @param {Element} parent */
  #couldBeCard(parent) {
    const hasManyChildren = parent.children[MAX_CARD_CHILDREN] !== undefined;
    const isSmall = () => areaOf(parent) <= Math.max(areaOf(this.element) * MAX_GROWTH, CARD_AREA);
    return !parent.matches(PAGE_STRUCTURE) && !hasManyChildren && isSmall() && !parent.querySelector(`${FIELDS},h1,video`);
  }

  /**
   * The parent's links, or null if it holds anything but this ad.
   * @param {Element} parent
   */
  #linksIfOneAd(parent) {
    const item = this.element;
    if ([...parent.querySelectorAll("iframe")].some((frame) => !item.contains(frame) && areaOf(frame) > LABEL_AREA)) {
      return null;
    }
    /** @type {AdLink[]} */
    const links = [this.link];
    for (const anchor of parent.querySelectorAll(CLICKABLE)) {
      const other = anchor === this.link.anchor ? null : adLinkOf(anchor, this.knowledge);
      if (other && this.#isSameAd(other, parent)) {
        links.push(other);
      } else if (other || (anchor !== this.link.anchor && !this.#isSmallPrint(anchor))) {
        return null;
      }
    }

    // Two large links side by side with nothing else are two cards for the same advertiser.
    const large = links.filter(({ anchor }) => anchor && areaOf(anchor) > LABEL_AREA * 5);
    const [ownWords, allWords] = [wordsOf(item).length, wordsOf(parent).length];
    const isTwoBanners = large.filter(({ anchor }) => anchor && (hasAdSize(anchor) || [...anchor.children].some(hasAdSize))).length > 1;
    const isTwoCards = isTwoBanners || (large.length > 1 && ownWords > LABEL_LENGTH && allWords >= ownWords * 2);
    const wordsOutside = allWords - links.reduce((sum, { anchor }) => sum + (anchor ? wordsOf(anchor).length : 0), 0);

    // Unlinked words beside an ad link may be a review of the product. They are the ad's only if something says so.
    const mayHaveWords = () => this.#isKnownPlace(parent) || links.length > 1;
    const fits = wordsOutside <= LABEL_LENGTH || (wordsOutside <= MAX_WORDS_OUTSIDE_LINKS && mayHaveWords());
    return fits && !isTwoCards ? links : null;
  }

  /**
   * In a slot the size of a card, a button belongs to the one large link, however each of them is routed.
   * @param {AdLink} other
   * @param {Element} parent
   */
  #isSameAd(other, parent) {
    if (leadAlike(this.link, other)) {
      return true;
    }
    const isButton = (/** @type {AdLink} */ { anchor }) =>
      anchor && wordsOf(anchor).length < HEADLINE_LENGTH && !mediumIn(anchor) && boxOf(anchor).height < 60;
    const differ = this.link.landing && other.landing && this.link.landing !== other.landing;
    return !differ && Boolean(this.slot?.contains(parent)) && isButton(this.link) !== isButton(other);
  }

  /**
   * AdChoices, "Ads by ..." or Close.
   * @param {Element} anchor
   */
  #isSmallPrint(anchor) {
    const words = wordsOf(anchor);
    const isAside = anchor.hasAttribute("target") || !anchor.hasAttribute("href") || areaOf(anchor) === 0;
    return isOnlyLabel(words) || isExitWord(words) || (isAside && areaOf(anchor) <= LABEL_AREA);
  }

  /** @param {Element} parent */
  #isKnownPlace(parent) {
    const isLabelled = () => [...textNodesIn(parent, 60)].some((text) => labelKindOf(text.data) !== null);
    return Boolean(this.slot?.contains(parent)) || this.knowledge.isAdFrame(parent.ownerDocument) || isLabelled();
  }

  /**
   * An empty wrapper, or one that adds only a label, is the page's and stays uncovered.
   * @param {Element} parent
   * @param {AdLink[]} links
   */
  #addsContent(parent, links) {
    const item = this.element;
    const pictures = [...parent.querySelectorAll("img,canvas,[style*=background-image]")];
    const addedWords = wordsOf(parent).replace(wordsOf(item), "").trim();
    return (
      links.some(({ anchor }) => anchor && !item.contains(anchor) && areaOf(anchor) > 0) ||
      pictures.some((picture) => !item.contains(picture) && areaOf(picture) > LABEL_AREA) ||
      (addedWords.length > LABEL_LENGTH && !isOnlyLabel(addedWords)) ||
      (getComputedStyle(parent).backgroundImage.includes("url(") && !hasAdSize(item))
    );
  }
}

/**
 * @param {Element} anchor
 * @param {Knowledge} knowledge
 * @returns {Reading}
 */
export function readLink(anchor, knowledge) {
  const link = adLinkOf(anchor, knowledge);
  if (!link || isBeingEdited(anchor) || (isInProse(anchor) && !knowledge.isAdFrame(anchor.ownerDocument))) {
    // A hidden link may prove to be a banner once it has a size.
    const url = link || areaOf(faceOf(anchor)) > 0 ? "" : clickUrlOf(anchor);
    const mayGrow = url && (knowledge.questions.factsOf(url)?.ad || knowledge.slots.around(anchor));
    return mayGrow ? { sized: [faceOf(anchor), ...anchor.children].slice(0, 4) } : null;
  }
  if (catchesClicksForSkin(anchor)) {
    const element = skinBehind(anchor);
    return { finding: element && { kind: "skin", element, links: [link] }, scope: null, sized: [anchor] };
  }
  const words = wordsOf(anchor);
  if (words.length > MAX_CARD_WORDS || anchor.querySelector("main,h1 ~ p ~ p")) {
    return null;
  }
  const { element, links, reach } = new Card({ ...link, anchor }, knowledge).grow();
  const isOnlyWords = element === anchor && boxOf(anchor).height < 40 && !mediumIn(anchor);
  const isAd = isBigEnough(element) && !(isOnlyWords && (isOnlyLabel(words) || isExitWord(words)));

  // An inline link tells no observer of its size, but its parent and its picture do.
  const sized = [element, element.parentElement, anchor.firstElementChild].filter((part) => part !== null);
  return {
    finding: isAd ? { kind: "link", element, links, isSide: isTallAndAfloat(element) } : null,
    scope: reach,
    sized: isAd && element.clientWidth ? [element] : sized,
  };
}
