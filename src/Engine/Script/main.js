// Makes the script's parts, and joins them. Nothing runs but in answer to a change, an event or a reply.
import { handover } from "./builtins.js";
import { Channel } from "./channel.js";
import { Finder } from "./finder.js";
import { Suspects } from "./holds.js";
import { CalledHosts } from "./hosts.js";
import { beforePaint, paced } from "./pacing.js";
import { Patrol } from "./patrol.js";
import { guarded, isTop, listen, OWN_COPY } from "./platform.js";
import { Questions } from "./questions.js";
import { Relatives } from "./relatives.js";
import { Sightings } from "./sightings.js";
import { Slots } from "./slots.js";
import { Videos } from "./videos.js";
import { Visit } from "./visits.js";
import { Watcher } from "./watcher.js";

/** @import { Found } from "./merging.js" */

class PageScript {
  relatives = new Relatives();
  channel = new Channel(this.relatives);
  questions = new Questions(this.channel);
  slots = new Slots(this.questions);
  videos = new Videos(this.questions);
  suspects = new Suspects();
  finder = new Finder({ questions: this.questions, relatives: this.relatives, slots: this.slots }, this.videos, this.suspects);
  sightings = new Sightings({ channel: this.channel, questions: this.questions, relatives: this.relatives });
  patrol = new Patrol(this.sightings, this.questions);
  hosts = new CalledHosts(this.channel);
  visit = isTop ? new Visit(this.channel, this.hosts) : null;
  watcher = new Watcher({
    onElement: (element) => this.finder.note(element),
    onLabel: (label) => this.finder.clues.add("label", label),
    onDocument: (owner) => (isTop && owner === document) || this.finder.clues.add("creative", owner),
    onTouch: (node) => (this.finder.clues.touch(node), this.patrol.wake(node)),
    onSwept: () => ((this.#anyRemoved = true), this.#search()),
    onChange: (change) => this.#onChange(change),
  });

  /** @type {Found} */
  #found = new Map();
  #anyRemoved = false;
  /** @type {Set<MessageEventSource | null>} The frames that have said something since the last search. */
  #speakers = new Set();
  #wasVouched = false;
  #searchBeforePaint = beforePaint(() => this.#search());
  #searchSoon = paced(150, () => this.#search());

  start() {
    const { finder, questions, relatives, slots, videos, watcher } = this;
    questions.onAnswer = (selectors) => {
      slots.learn(selectors);
      finder.clues.wake();
      this.#search();
    };
    relatives.onChange = (source) => {
      if (!source || relatives.anyClaimedAd || !finder.hasOnlySmallFrames()) {
        this.#speakers.add(source);
        this.#searchBeforePaint();
      }
    };
    slots.onSlot = (slot) => (finder.noteVouched(slot), this.#searchBeforePaint());
    videos.onChange = (video) => (finder.noteVideo(video), this.#searchBeforePaint());
    finder.clues.onDue = (isLaidOut) => (isLaidOut ? this.#search() : this.#searchBeforePaint());
    this.patrol.onRestyled = (element) => (finder.clues.touch(element, "label"), finder.clues.anyStale && this.#searchSoon());

    watcher.on("message", relatives.onNote, true);
    watcher.on("load", (event) => finder.noteLoaded(/** @type {Element} */ (event.target)) && this.#searchBeforePaint());
    watcher.on("loadstart emptied playing", ({ target, type }) => {
      const video = /** @type {HTMLVideoElement} */ (target);
      return video.localName === "video" && videos.note(video, type);
    });
    watcher.on("DOMContentLoaded", (event) => isTop && event.target === document && this.#watchBackground());
    this.patrol.listen(watcher);

    if (!isTop) {
      this.suspects.hold(document.documentElement);
    }
    handover?.stop((root) => watcher.watch(root));
    watcher.start(!handover);
    handover?.shadowRoots.forEach((root) => watcher.watch(root));
    handover?.notes.forEach(relatives.onNote);
    relatives.askWhichPage();
    questions.ask();
    this.hosts.start();
    this.visit?.start();
  }

  /** @param {{ isUrgent: boolean, anyRemoved: boolean }} change */
  #onChange({ isUrgent, anyRemoved }) {
    this.#anyRemoved ||= anyRemoved;
    const isWholeAd = this.#wasVouched && this.#found.size === 0;
    const lostOverlay = anyRemoved && this.sightings.overlays.some((overlay) => overlay.isTornDown);
    if (isUrgent || isWholeAd || lostOverlay) {
      this.#searchBeforePaint();
    } else if (this.finder.clues.anyStale || (anyRemoved && this.#found.size > 0)) {
      this.#searchSoon();
    }
    this.visit?.checkSoon();
  }

  #search() {
    const { finder, questions, relatives, sightings } = this;
    try {
      if (!this.#wasVouched && (questions.listed || relatives.inSlot) && document.documentElement) {
        this.#wasVouched = true;
        finder.noteVouched(document.documentElement);
      }
      const [anyRemoved, framesSpoke] = [this.#anyRemoved, this.#speakers.size > 0];
      finder.noteSpeakers(this.#speakers);
      this.#speakers.clear();
      this.#anyRemoved = false;
      const found = finder.search(anyRemoved) ?? (framesSpoke ? finder.found() : null);
      if (found) {
        this.#found = found;
        sightings.update(found);
        this.patrol.wake();
      }
      if (anyRemoved) {
        sightings.overlays.forEach((overlay) => overlay.restore());
      }
      this.videos.muteAmong(this.#found);
      if (!isTop && questions.greeted && document.documentElement) {
        this.#claimFrame();
      }
    } finally {
      if (!questions.asking) {
        this.suspects.release();
      }
    }
  }

  #claimFrame() {
    const { finder, relatives } = this;
    const own = [...this.#found.values()].map(({ links }) => (links.some((link) => link.landing) ? "ad-with-landing" : "ad"));
    const claims = [...finder.claimedFrames().map((frame) => relatives.claimOf(frame)), ...own];
    if (relatives.coveredByParent) {
      return;
    }
    if (claims.length > 0) {
      relatives.tellParent(claims.includes("ad-with-landing") ? "ad-with-landing" : "ad");
    } else {
      // A frame that is vouched for would be an ad if it showed anything.
      relatives.tellParent(this.#wasVouched ? "empty" : "plain");
    }
  }

  // A skin is put on by a style or a class of one of these two.
  #watchBackground() {
    const bearers = [document.documentElement, document.body].filter(Boolean);
    const read = guarded(() => {
      this.sightings.all.forEach(({ finding, overlays }) => finding.kind === "skin" && overlays[0].fit([], false));
      this.finder.noteBackground();
      this.#searchSoon();
    });
    const observer = new MutationObserver(read);
    bearers.forEach((bearer) => observer.observe(bearer, { attributeFilter: ["class", "style"] }));
    listen(window, "load", (event) => event.target === document && read());
    read();
  }
}

// Frameworks that take over server-rendered markup must not find an element that they did not write.
document.currentScript?.remove();
if (handover || !(OWN_COPY in document)) {
  Object.defineProperty(document, OWN_COPY, { value: true });
  const start = guarded(() => new PageScript().start());
  if (/** @type {{ prerendering?: boolean }} */ (document).prerendering) {
    listen(document, "prerenderingchange", start);
  } else {
    start();
  }
}
