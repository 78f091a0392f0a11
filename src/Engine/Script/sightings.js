// Matches what the finder has found to the ads that are already followed.
import { destinationOf } from "./clicks.js";
import { framesIn } from "./evidence.js";
import { batched } from "./platform.js";
import { encloses, isAlive, isBigEnough, screensAway } from "./shapes.js";
import { Sighting } from "./sighting.js";
import { WorkerCheck } from "./worker.js";

/** @import { Found } from "./merging.js" */
/** @import { Overlay } from "./overlay.js" */
/** @import { Surroundings } from "./sighting.js" */

const MAX_ADS = 150;
const SCREENS_NEAR = 2;

export class Sightings {
  /** @type {Set<Sighting>} */
  all = new Set();
  /** @type {(overlay: Overlay) => void} */
  onFocus = () => {};

  #around;
  /** @type {Found} */
  #found = new Map();
  /** @type {Found | null} */
  #hasAdmitted = null;
  /** @type {Set<Sighting>} */
  #unverified = new Set();

  /** @param {Pick<Surroundings, "channel" | "questions" | "relatives">} sources */
  constructor(sources) {
    /** @type {Surroundings} */
    const around = {
      ...sources,
      worker: new WorkerCheck(),
      verify: (sighting) => this.#verify(sighting),
      onFocus: (overlay) => this.onFocus(overlay),
    };
    this.#around = around;
  }

  get overlays() {
    return [...this.all].flatMap((sighting) => sighting.overlays);
  }

  /** @param {Found} found */
  update(found) {
    this.#found = found;
    const byElement = new Map([...this.all].map((sighting) => [sighting.finding.element, sighting]));
    const unmatched = new Set([...this.all].filter(({ finding }) => !found.has(finding.element)));
    for (const [element, finding] of found) {
      // Layout can move an ad's edge to another ancestor of the same link.
      const sharesLink = (/** @type {Sighting} */ old) =>
        old.finding.links.some(({ anchor }) => anchor && finding.links.some((link) => link.anchor === anchor));
      const sighting = byElement.get(element) ?? [...unmatched].find(sharesLink);
      if (sighting) {
        unmatched.delete(sighting);
        sighting.update(finding);
      }
    }
    unmatched.forEach((old) => this.#retire(old));
    this.admit();
  }

  /** Follows the found ads that are not yet followed, nearest first. In an endless feed, far ones give way to near ones. */
  admit() {
    if (this.#found.size === 0 || (this.#found.size <= MAX_ADS && this.#hasAdmitted === this.#found)) {
      return;
    }
    this.#hasAdmitted = this.#found;
    const followed = new Set([...this.all].map(({ finding }) => finding.element));
    const waiting = [...this.#found.values()]
      .filter(({ element }) => !followed.has(element) && isAlive(element))
      .map((finding) => ({ finding, away: screensAway(finding.element) }))
      .sort((one, other) => one.away - other.away || 0);
    const far =
      this.all.size + waiting.length > MAX_ADS ? [...this.all].filter(({ finding }) => screensAway(finding.element) > SCREENS_NEAR) : [];
    for (const { finding, away } of waiting) {
      const spare = this.all.size >= MAX_ADS && away <= SCREENS_NEAR ? far.shift() : undefined;
      if (spare) {
        this.#end(spare, false);
      }
      if (this.all.size >= MAX_ADS) {
        break;
      }
      const sighting = new Sighting(finding, this.#around);
      this.all.add(sighting);
      sighting.update(finding);
    }
  }

  /** The person is back, perhaps from changing a rule. */
  wake() {
    this.all.forEach((sighting) => sighting.wake());
  }

  /** @param {Sighting} old */
  #retire(old) {
    const { element, kind, links } = old.finding;
    if (!isAlive(element) || kind === "video" || kind === "skin") {
      this.#end(old, false);
      return;
    }
    const { relatives } = this.#around;
    const overlaps = [...this.#found.values()].some(
      (ad) => ad.kind !== "skin" && (encloses(ad.element, element) || encloses(element, ad.element)),
    );
    const frames = framesIn(element);
    const frameSpoke = frames.some(
      (frame) => relatives.claimOf(frame)?.startsWith("ad") || (kind === "sealed" && relatives.claimOf(frame)),
    );
    if (overlaps || frameSpoke || relatives.coveredByParent) {
      this.#end(old, old.isStillShown);
    } else if (isBigEnough(element) || (links.length > 0 && !old.isStillShown)) {
      // An item that is unchanged was misread while the page was incomplete.
      this.#end(old, kind === "sponsored" && links.every(({ anchor, url }) => anchor && isAlive(anchor) && destinationOf(anchor) === url));
    }

    // Otherwise it is only hidden, and is the same ad when it shows again.
  }

  /**
   * @param {Sighting} sighting
   * @param {boolean} isSuperseded
   */
  #end(sighting, isSuperseded) {
    this.all.delete(sighting);
    sighting.end(isSuperseded);
  }

  /** @param {Sighting} sighting */
  #verify(sighting) {
    this.#unverified.add(sighting);
    this.#verifySoon();
  }

  #verifySoon = batched(1000, async () => {
    const asked = [...this.#unverified];
    this.#unverified.clear();
    const answer = await this.#around.channel.ask({});
    if (answer) {
      this.#around.questions.learnFrom(answer);
      asked.forEach((sighting) => sighting.repeatIfOlderThan(((answer.age ?? Infinity) + 1) * 1000));
    }
  });
}
