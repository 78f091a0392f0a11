// Decides which elements are ads. The watcher hands it clues: links, frames, pictures, videos and labels.
// Each is read once, and again only when something near it changes, so the work does not grow with the page.
import { CLICKABLE, clickUrlOf, isOwnCounter, LOOKS_LIKE_CLICK, urlsInMarkup } from "./clicks.js";
import { Clues } from "./clues.js";
import { readCreative, readFrame, readMedium, slotFilledBy } from "./creatives.js";
import { readLink } from "./links.js";
import { merge } from "./merging.js";
import { isTop } from "./platform.js";
import { isInProse, isPlainlyProse } from "./prose.js";
import { encloses, isAlive, isBeingEdited, isBigEnough, lineOf } from "./shapes.js";
import { readBackground } from "./skins.js";
import { readLabel } from "./sponsored.js";
import { sourceOf } from "./videos.js";

/** @import { Suspects } from "./holds.js" */
/** @import { Found } from "./merging.js" */
/** @import { Questions } from "./questions.js" */
/** @import { Relatives } from "./relatives.js" */
/** @import { Slots } from "./slots.js" */
/** @import { Videos } from "./videos.js" */

/**
 * @typedef {object} AdLink
 * @property {Element | null} anchor Null for a URL read from markup.
 * @property {string} url
 * @property {string | null} landing
 * @property {string} target
 *
 * @typedef {object} Finding
 * @property {"link" | "frame" | "sealed" | "slot" | "sponsored" | "skin" | "video"} kind
 * @property {Element} element
 * @property {AdLink[]} links
 * @property {string} [source] The address of its video or picture.
 * @property {number} [loadedAt] When its frame last began or finished loading.
 * @property {boolean} [isSide] It may be one side of a skin.
 * @property {Element[]} [otherParts]
 * @property {Finding} [origin] The same object for as long as the ad has not been read again.
 *
 * What a clue came to, and when to read it again: on a change within `scope` (by default the clue itself), when one of
 * `sized` changes size, or after `wait` milliseconds. Null when it need not be remembered.
 * @typedef {{ finding?: Finding | null, scope?: Node | null, sized?: Element[], wait?: number } | null} Reading
 *
 * @typedef {object} Knowledge
 * @property {Questions} questions
 * @property {Relatives} relatives
 * @property {Slots} slots
 * @property {(owner: Document) => boolean} isAdFrame Whether a list or a slot vouches for the document's frame.
 */

const SMALL_FRAME_ELEMENTS = 40;
const MAX_ROUNDS = 6;
const MAX_SLOT_CLUES = 400;
const MEDIA_CLUES = "img,canvas,object,embed,[style*='url(']";

export class Finder {
  clues = new Clues();

  #knowledge;
  #videos;
  #suspects;
  /** @type {WeakMap<Element, number>} When each frame last began or finished loading. */
  #loadedAt = new WeakMap();
  /** @type {WeakSet<Element>} Frames too small for an ad. Each is read again when it grows, so what it loads or says can wait. */
  #smallFrames = new WeakSet();
  /** @type {Map<Document, boolean>} For one search. */
  #adFrames = new Map();

  /**
   * @param {Omit<Knowledge, "isAdFrame">} sources
   * @param {Videos} videos
   * @param {Suspects} suspects
   */
  constructor(sources, videos, suspects) {
    this.#knowledge = { ...sources, isAdFrame: (/** @type {Document} */ owner) => this.#isAdFrame(owner) };
    this.#videos = videos;
    this.#suspects = suspects;
  }

  /**
   * This runs as the page builds itself, so it asks for no layout.
   * @param {Element} element
   * @returns {boolean} Whether it must be read before the next paint.
   */
  note(element) {
    const name = element.localName;
    if (name === "iframe") {
      this.#noteFrame(/** @type {HTMLIFrameElement} */ (element));
      return true;
    }
    if (name === "video") {
      this.#videos.note(/** @type {HTMLVideoElement} */ (element));
      return true;
    }
    if (name === "canvas" || name === "object" || name === "embed" || (name !== "a" && !element.matches(CLICKABLE))) {
      this.#noteMedium(element);
      return false;
    }
    return this.#noteLink(element);
  }

  /**
   * @param {Element} element
   * @returns {boolean} Whether it must be read before the next paint.
   */
  noteLoaded(element) {
    const picture = /** @type {HTMLImageElement} */ (element);
    if (element.localName === "iframe") {
      this.#loadedAt.set(element, performance.now());
      if (this.#smallFrames.has(element)) {
        return false;
      }
      this.clues.add("frame", element);
    } else if (element.localName === "img" && picture.naturalWidth >= 100) {
      this.#noteMedium(picture);
      const map =
        picture.useMap &&
        /** @type {ParentNode} */ (picture.getRootNode()).querySelector(`map[name="${CSS.escape(picture.useMap.slice(1))}"]`);
      (map ? map.querySelectorAll("area") : []).forEach((area) => this.#noteLink(area));
    }
    this.clues.touch(element);
    return this.clues.anyStale;
  }

  /** @param {HTMLVideoElement} video */
  noteVideo(video) {
    const source = sourceOf(video);
    const { questions } = this.#knowledge;
    const missesBefore = questions.misses;
    const isAd = questions.isAd("videos", source);
    if (video.readyState < 2 && (isAd || (questions.misses > missesBefore && source.split("/", 3)[2] !== location.host))) {
      this.#hold(video);
    }
    this.clues.add("video", video);
  }

  /**
   * What is in a slot, or in a frame that proves to be an ad's, reads differently from before.
   * @param {Element} place
   */
  noteVouched(place) {
    for (const element of [place, ...place.querySelectorAll(`${CLICKABLE},iframe,${MEDIA_CLUES}`)].slice(0, MAX_SLOT_CLUES)) {
      const inner = /** @type {HTMLIFrameElement} */ (element).contentDocument;
      if (element.localName === "iframe") {
        this.clues.add("frame", element);
      } else if (element.matches(CLICKABLE) || element.matches(MEDIA_CLUES)) {
        this.clues.add(element.matches(CLICKABLE) ? "link" : "medium", element);
      }
      if (inner?.documentElement && this.clues.nodesOf("creative").includes(inner)) {
        this.noteVouched(inner.documentElement);
      }
    }
    this.clues.touch(place);
  }

  /** The background of the root or the body may have changed. */
  noteBackground() {
    [document.documentElement, document.body].forEach((bearer) => bearer && this.clues.add("background", bearer));
    this.clues.renewUnscoped();
  }

  hasOnlySmallFrames() {
    return this.clues.nodesOf("frame").every((frame) => this.#smallFrames.has(/** @type {Element} */ (frame)));
  }

  /**
   * Asking for a frame's window is costly while it loads.
   * @param {Set<MessageEventSource | null>} speakers
   */
  noteSpeakers(speakers) {
    const frames = /** @type {HTMLIFrameElement[]} */ (speakers.size > 0 ? this.clues.nodesOf("frame") : []);
    const mayShowAd = (/** @type {Element} */ frame) => !this.#smallFrames.has(frame) && isBigEnough(frame);
    frames.filter((frame) => mayShowAd(frame) && speakers.has(frame.contentWindow)).forEach((frame) => this.clues.touch(frame));
  }

  /** The frames whose own copy of the script covers an ad. */
  claimedFrames() {
    const frames = /** @type {HTMLIFrameElement[]} */ (this.#knowledge.relatives.anyClaimedAd ? this.clues.nodesOf("frame") : []);
    return frames.filter((frame) => this.#knowledge.relatives.claimOf(frame)?.startsWith("ad"));
  }

  /**
   * @param {boolean} anyRemoved
   * @returns {Found | null} Null if nothing has changed.
   */
  search(anyRemoved) {
    const knowledge = this.#knowledge;
    const misses = () => knowledge.questions.misses;
    let changed = anyRemoved && this.clues.dropDead();
    this.#adFrames.clear();

    // A frame is read after what is in it, and a finding in a frame has the frame read again.
    for (let round = 0; round < MAX_ROUNDS && this.clues.anyStale; round++) {
      for (const [kind, read] of Object.entries(this.#readers)) {
        const nodes = this.clues.read(kind, read, misses);
        changed ||= nodes.length > 0;
        const outerOf = (/** @type {Node} */ node) =>
          kind === "creative" ? /** @type {Document} */ (node).defaultView?.frameElement : node;
        nodes.map((node) => node !== document && outerOf(node)).forEach((node) => node && this.clues.touch(node, "creative"));
      }
    }
    return changed ? this.found() : null;
  }

  /** @returns {Found} */
  found() {
    const { relatives } = this.#knowledge;
    if (relatives.coveredByParent) {
      this.claimedFrames().forEach((frame) => relatives.tell(frame, "covered"));
      return new Map();
    }
    return merge(this.clues.findings(), this.claimedFrames(), relatives);
  }

  /** @type {Record<string, (node: any) => Reading>} */
  #readers = {
    link: (anchor) => readLink(anchor, this.#knowledge),
    video: (video) => this.#videos.read(video),
    label: readLabel,
    frame: (frame) => this.#readFrame(frame),
    medium: (medium) => readMedium(medium, this.#knowledge),
    background: (element) => readBackground(element, this.#knowledge),
    creative: (owner) => readCreative(owner, this.#itemsIn(owner), this.#knowledge),
  };

  /**
   * @param {HTMLIFrameElement} frame
   * @returns {Reading}
   */
  #readFrame(frame) {
    if (!isBigEnough(frame)) {
      this.#smallFrames.add(frame);
      return { sized: [frame] };
    }
    this.#smallFrames.delete(frame);
    return readFrame(frame, this.#loadedAt.get(frame) ?? 0, this.#knowledge);
  }

  /** @param {Document} owner */
  #itemsIn(owner) {
    const root = owner.documentElement;
    const inside = this.clues.findings().filter(({ element }) => element !== root && isAlive(element) && encloses(root, element));
    return [...merge(inside, [], this.#knowledge.relatives).values()];
  }

  /** @param {Document} owner */
  #isAdFrame(owner) {
    const { questions, relatives } = this.#knowledge;
    if (owner === document) {
      return questions.listed || relatives.inSlot;
    }
    if (!this.#adFrames.has(owner)) {
      const frame = /** @type {HTMLIFrameElement | null | undefined} */ (owner.defaultView?.frameElement);
      this.#adFrames.set(owner, Boolean(frame && (this.#isAdFrame(frame.ownerDocument) || slotFilledBy(frame, this.#knowledge))));
    }
    return this.#adFrames.get(owner) === true;
  }

  /** @param {Element} link */
  #noteLink(link) {
    const owner = link.ownerDocument;
    const isOnPage = isTop && owner === document;
    const url = isOnPage && isPlainlyProse(link) ? "" : clickUrlOf(link);
    if (!url || (isOnPage && isInProse(link))) {
      return false;
    }
    const { questions, slots } = this.#knowledge;
    const facts = questions.factsOf(url);
    this.clues.add("link", link);
    if (link.firstElementChild || link.hasAttribute("rel") || /^(div|ins|aside|section)$/.test(link.parentElement?.localName ?? "")) {
      slots.consider(link);
    }

    // Networks add to a click URL when the mouse goes down, and the ad must not blink for that.
    const isSuspect = (facts ? facts.ad : LOOKS_LIKE_CLICK.test(url)) && !isOwnCounter(url);
    if (isSuspect && !isBeingEdited(link) && !link.matches(":hover,html,body")) {
      // The rest of a small frame is the ad too. A frame with much in it is an application, and must not blink.
      const isSmallFrame =
        !isOnPage && owner.getElementsByTagName("*")[SMALL_FRAME_ELEMENTS] === undefined && !owner.querySelector("input");
      const picture =
        link.localName === "area" ? owner.querySelector(`img[usemap="#${CSS.escape(link.closest("map")?.name ?? "")}"]`) : null;
      this.#hold(isSmallFrame ? owner.documentElement : link.querySelector("main,article") ? null : (picture ?? link));
    }
    return isSuspect || !isOnPage;
  }

  /** @param {HTMLIFrameElement} frame */
  #noteFrame(frame) {
    const { questions, slots } = this.#knowledge;
    this.#loadedAt.set(frame, frame.loading === "lazy" ? Infinity : performance.now());
    this.clues.add("frame", frame);
    questions.isAd("frames", frame.src);
    slots.readAround(frame, true);
    const urls = urlsInMarkup(frame.srcdoc, true);
    urls.forEach((url) => questions.factsOf(url));
    const runsNoScript = frame.hasAttribute("sandbox") && !frame.sandbox.contains("allow-scripts");
    if (urls.length > 0 || (runsNoScript && frame.src)) {
      this.#hold(frame);
    }
  }

  /** @param {Element} medium */
  #noteMedium(medium) {
    const { slots } = this.#knowledge;
    slots.consider(medium);
    if ([...lineOf(medium)].some((box) => slots.has(box))) {
      this.clues.add("medium", medium);
    }
  }

  /** @param {Element | null} element */
  #hold(element) {
    if (!this.#knowledge.questions.isOutOfReach) {
      this.#suspects.hold(element);
    }
  }
}
