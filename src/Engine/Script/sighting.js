// Follows one ad from its first sight until it is refreshed or removed.
import { contentOf } from "./contents.js";
import { evidenceOf } from "./evidence.js";
import { Overlay } from "./overlay.js";
import { guarded, later, randomId, RESERVED_HOST } from "./platform.js";
import { Schedule } from "./schedule.js";
import { isAlive, screensAway } from "./shapes.js";

/** @import { Channel } from "./channel.js" */
/** @import { Parking } from "./filter.js" */
/** @import { AdLink, Finding } from "./finder.js" */
/** @import { Questions } from "./questions.js" */
/** @import { Relatives } from "./relatives.js" */
/** @import { WorkerCheck } from "./worker.js" */

/**
 * @typedef {object} Surroundings
 * @property {Channel} channel
 * @property {Questions} questions
 * @property {Relatives} relatives
 * @property {WorkerCheck} worker
 * @property {(sighting: Sighting) => void} verify Has the service asked whether it has restarted.
 * @property {(overlay: Overlay) => void} onFocus
 */

// A creative that builds itself in steps is reported again, but an animation is not, for ever.
const MAX_REVISIONS = 4;
const REVISION_GAP = 1000;
const MAX_FAILURES = 30;
const FIRST_VERIFIED_TURN = 5000;
const SCREENS_IN_SIGHT = 0.5;
const SLOW_ANSWER = 2000;
const LEAST_RESEND_WAIT = 1000;
const LONGEST_RESEND_WAIT = 30000;

/** @param {number} screens */
export function isWithinSight(screens) {
  return !document.hidden && screens <= SCREENS_IN_SIGHT;
}

/**
 * Networks add to a click URL when the mouse goes down, and that is no new ad.
 * @param {AdLink[]} earlier
 * @param {AdLink[]} links
 */
function shareALink(earlier, links) {
  const alike = (/** @type {AdLink} */ old, /** @type {AdLink} */ link) =>
    link.url.startsWith(old.url) || (link.anchor === old.anchor && link.anchor !== null && link.target === old.target);
  return earlier.some((old) => links.some((link) => alike(old, link)));
}

export class Sighting {
  id = "";
  /** @type {Overlay[]} One, but for a skin that has two sides. */
  overlays = [];

  #around;
  #schedule = new Schedule(
    () => this.isInSight,
    (elapsed) => this.reload(elapsed >= FIRST_VERIFIED_TURN),
  );
  /** @type {Element | null} What it first showed, by which an ad with no link is known again. */
  #content = null;
  #summary = "";
  #revisions = 0;
  #answeredAt = 0;
  #reportedAt = 0;
  #revisionTimer = 0;
  #loads = 0;
  #failures = 0;
  #refusals = 0;
  #isReported = false;
  #hasEnded = false;

  /**
   * @param {Finding} finding
   * @param {Surroundings} around
   */
  constructor(finding, around) {
    this.finding = finding;
    this.#around = around;
  }

  get screensAway() {
    return this.finding.kind === "skin" ? 0 : Math.min(...this.overlays.map(({ ad }) => screensAway(ad)));
  }

  get isInSight() {
    return isWithinSight(this.screensAway);
  }

  get isBehind() {
    return this.#schedule.isBehind;
  }

  /** Whether what was reported is still there. */
  get isStillShown() {
    const { links } = this.finding;
    return links.length > 0 ? links.some(({ anchor }) => !anchor || isAlive(anchor)) : Boolean(this.#content && isAlive(this.#content));
  }

  /**
   * @param {Parking} parking
   * @param {boolean} isCrowded
   */
  spare(parking, isCrowded) {
    this.#schedule.isCrowded = isCrowded;
    for (const overlay of this.overlays) {
      overlay.isCrowded = isCrowded;
      overlay.park(parking);
    }
  }

  /** @param {Finding} finding */
  update(finding) {
    const earlier = this.finding;
    const isNew = !this.id || !this.#isSameAd(finding);
    const parts = [finding.element, ...(finding.otherParts ?? [])];
    const hasMoved = parts.length !== this.overlays.length || parts.some((part, index) => part !== this.overlays[index].ad);
    const gainedLink = earlier.links.length === 0 && finding.links.length > 0;

    // The proxy reads a sealed frame from its copy, which it has only once the frame has loaded.
    const hasLoaded = finding.loadedAt !== earlier.loadedAt;
    this.finding = finding;
    if (!isNew && !hasMoved && finding.origin === earlier.origin && finding.links.length === earlier.links.length) {
      return;
    }

    if (hasMoved || isNew) {
      this.overlays.forEach((overlay) => overlay.remove());
      this.overlays = parts.map((part) => this.#makeOverlay(part));
    }
    if (isNew) {
      this.#schedule.stop();
      [this.id, this.#summary, this.#revisions, this.#isReported] = [randomId(), "", 0, false];
      this.#content = (finding.links.length > 0 || finding.source ? null : contentOf(finding.element, this.#around)) ?? finding.element;
    } else if (hasMoved) {
      this.reload(false);
    } else {
      this.overlays.forEach((overlay) => overlay.fit([], false));
    }
    this.#revise(isNew || gainedLink || (hasLoaded && this.#revisions < MAX_REVISIONS));
  }

  reload = guarded(async (/** @type {boolean} */ verifies) => {
    const { channel, verify } = this.#around;
    if (!this.#isReported || this.#hasEnded) {
      return;
    }
    if (verifies) {
      verify(this);
    }

    // A frame that fails to load says nothing, and shows an error page.
    if (this.overlays.some((overlay) => overlay.usesFrames) && !(await channel.ask({}))) {
      channel.whenBack(this.#recover);
      return;
    }
    this.#paint();
  });

  /** Loads the picture again, now or when the ad comes into sight. */
  wake() {
    if (this.isInSight && this.#isReported) {
      this.#schedule.resume();
      this.reload(true);
    } else {
      this.#schedule.isBehind = true;
    }
  }

  /**
   * A service that has restarted may not have stored the ad, and keeps covered what it does not know.
   * @param {number} serviceAge In milliseconds.
   */
  repeatIfOlderThan(serviceAge) {
    if (this.#isReported && performance.now() - this.#answeredAt > serviceAge) {
      this.#answeredAt = performance.now();
      this.#report(undefined, true);
    }
  }

  /** @param {boolean} isSuperseded Another overlay now stands for this ad, so it must not count twice. */
  end(isSuperseded) {
    this.#hasEnded = true;
    this.#schedule.stop();
    this.overlays.forEach((overlay) => overlay.remove());
    if (isSuperseded) {
      this.#around.channel.send({ type: "withdraw", withdraw: this.id }, this.#lane);
    }
  }

  // A few ads are reported at once, and the messages about any one of them in order.
  get #lane() {
    return `ads ${parseInt(this.id[0], 16) % 4}`;
  }

  #paint() {
    const url = `https://${RESERVED_HOST}/overlay/${this.id}?${++this.#loads}`;
    this.overlays.forEach((overlay) => (overlay.stage.explain(this.id), overlay.load(url)));
  }

  /** @param {Finding} finding */
  #isSameAd(finding) {
    const { links, source, kind } = this.finding;
    if (kind === "video" || links.length === 0) {
      return source || kind === "video" ? source === finding.source : this.isStillShown;
    }
    return shareALink(links, finding.links);
  }

  /** @param {Element} part */
  #makeOverlay(part) {
    const overlay = new Overlay(part, this.finding.kind === "skin", this.#around.worker);
    overlay.onBlank = () => (this.#around.channel.isDown ? (overlay.release(), this.#onFailure()) : this.reload(false));
    overlay.onFailure = () => this.#onFailure();
    overlay.stage.onFocus = guarded(() => this.#around.onFocus(overlay));
    if (!this.#around.channel.isDown) {
      overlay.hold();
    }
    return overlay;
  }

  // A picture that fails while the proxy answers, as under a policy that cannot be edited, is not tried without end.
  #onFailure() {
    if (this.#around.channel.isDown || this.#failures++ < MAX_FAILURES) {
      this.#around.channel.whenBack(this.#recover);
    }
  }

  #recover = () => (this.#isReported ? this.reload(true) : this.#report());

  /** @param {boolean} atOnce */
  #revise(atOnce) {
    clearTimeout(this.#revisionTimer);
    const wait = atOnce ? 0 : this.#reportedAt + REVISION_GAP - performance.now();
    if (!atOnce && this.#revisions >= MAX_REVISIONS) {
      return;
    }
    if (wait > 0) {
      this.#revisionTimer = later(() => this.#hasEnded || this.#revise(false), wait + 1);
      return;
    }
    const evidence = evidenceOf(this.finding);
    const links = this.finding.links.some((link) => link.landing) ? "landing known" : evidence.clicks.length;

    // A countdown must not use up the revisions.
    const summary = `${evidence.pictures.map((url) => url.slice(-200))} ${links} ${this.finding.loadedAt} ${evidence.text.replace(/\d+/g, "")}`;
    this.#reportedAt = performance.now();
    if (summary !== this.#summary) {
      this.#summary = summary;
      this.#revisions++;
      this.#report(evidence);
    }
  }

  #report = guarded(async (evidence = this.#hasEnded ? null : evidenceOf(this.finding), /** @type {boolean} */ repeats = false) => {
    const { id } = this;
    const { channel, questions } = this.#around;
    const isCurrent = () => id === this.id && !this.#hasEnded;

    // A busy service covers what it has not heard of, so the picture need not wait for the answer.
    let isWaiting = true;
    later(() => isWaiting && isCurrent() && !this.#isReported && this.#paint(), SLOW_ANSWER);
    const answer = evidence ? await channel.send({ type: "sighting", sighting: { id, ...evidence }, repeats }, this.#lane) : null;
    isWaiting = false;
    if (!isCurrent()) {
      return;
    }
    if (!answer) {
      this.overlays.forEach((overlay) => overlay.release());
      channel.whenBack(() => this.#report(undefined, repeats));
      return;
    }
    questions.learnFrom(answer);
    if (answer.later) {
      const wait = Math.min(LEAST_RESEND_WAIT * 2 ** this.#refusals++, LONGEST_RESEND_WAIT);
      later(() => isCurrent() && this.#report(undefined, repeats), wait);
    }
    if (!answer.later || !this.#isReported) {
      [this.#isReported, this.#answeredAt] = [true, performance.now()];
      this.#schedule.start();
    }
  });
}
