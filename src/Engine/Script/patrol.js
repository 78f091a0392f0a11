// Keeps the overlays in sight right as the page changes and moves, and brings their controls to the pointer and the keyboard.
import { hold } from "./holds.js";
import { beforePaint, paced } from "./pacing.js";
import { guarded } from "./platform.js";
import { areaOf, firstElementsOf, isAlive, isRoot, lineOf, screensAway } from "./shapes.js";
import { isWithinSight } from "./sighting.js";

/** @import { Overlay } from "./overlay.js" */
/** @import { Questions } from "./questions.js" */
/** @import { Sighting } from "./sighting.js" */
/** @import { Sightings } from "./sightings.js" */
/** @import { Watcher } from "./watcher.js" */

const MAX_CHANGED = 20;
const PARTS_PER_CHANGE = 10;

// Chromium draws every animated filter for every frame, on screen or not. With 100, scrolling falls to 5 frames a second.
const FEW_ADS = 8;
const MOST_FILTERED = 24;
const SCREENS_FILTERED = 1.5;

const RESTYLED = { subtree: true, attributeFilter: ["class", "style", "hidden", "open"] };

export class Patrol {
  /** @type {(element: Element) => void} Its class or style has changed. */
  onRestyled = () => {};

  #sightings;
  #questions;
  /** @type {Set<Element>} The latest elements that changed or were pointed at. */
  #changed = new Set();
  /** @type {Set<Overlay>} */
  #inSight = new Set();
  /** @type {Overlay | null} The one whose controls are showing. */
  #pointed = null;
  /** @type {(() => void)[]} */
  #printHolds = [];
  /** @type {WeakSet<Node>} */
  #observed = new WeakSet();
  #anyMeasured = false;
  #isPrinting = false;

  #styles = new MutationObserver(
    guarded((records) => {
      records.slice(-MAX_CHANGED).forEach(({ target }) => this.#noteRestyled(/** @type {Element} */ (target)));
    }),
  );
  #inspectSoon = paced(80, () => this.inspect());
  #followBeforePaint = beforePaint(() => this.#inSight.forEach((overlay) => overlay.isMeasured && overlay.follow()));

  /**
   * @param {Sightings} sightings
   * @param {Pick<Questions, "blocks">} questions
   */
  constructor(sightings, questions) {
    this.#sightings = sightings;
    this.#questions = questions;
    sightings.onFocus = (overlay) => this.#onControlFocus(overlay);
  }

  /** @param {Watcher} watcher */
  listen(watcher) {
    watcher.on("scroll", () => (this.#pointed?.stage.hasFocus || this.#point(null), this.wake()));
    watcher.on("transitionstart transitionend animationstart animationend toggle load", (event) => this.wake(event.target));
    watcher.on("pointerover focusin", (event) => this.#onEnter(/** @type {Element} */ (event.target)));
    watcher.on(
      "pointerout",
      (/** @type {PointerEvent} */ event) => event.relatedTarget || event.pointerType === "touch" || this.#point(null),
    );
    watcher.on("fullscreenchange", () => this.inspect());
    watcher.on("resize", () => this.wake(), true);
    watcher.on("keydown", (/** @type {KeyboardEvent} */ event) => this.#onKey(event), true);
    watcher.on("beforeprint afterprint", (event) => this.#onPrint(event.type === "beforeprint"), true);
    watcher.on("visibilitychange", (event) => event.target === document && this.#onReturn());
    watcher.on("focus", (event) => event.target === window && window === window.top && this.#sightings.wake(), true);
    watcher.on("pageshow", (/** @type {PageTransitionEvent} */ event) => event.persisted && this.#onReturn(), true);
  }

  /**
   * Something may have moved.
   * @param {EventTarget | null} [where]
   */
  wake(where) {
    if (this.#sightings.all.size === 0) {
      return;
    }
    const element = /** @type {Element | null | undefined} */ (where);
    if (element?.nodeType === 1) {
      this.#changed.delete(element);
      this.#changed.add(element);
      if (this.#changed.size > MAX_CHANGED) {
        this.#changed.delete([...this.#changed][0]);
      }
    }
    this.#inspectSoon();
    if (this.#anyMeasured) {
      this.#followBeforePaint();
    }
  }

  inspect() {
    const changed = [...this.#changed].flatMap((element) => (isAlive(element) ? firstElementsOf(element, PARTS_PER_CHANGE) : []));
    this.#changed.clear();
    this.#sightings.admit();
    const before = this.#inSight;
    this.#inSight = new Set();
    const distances = new Map([...this.#sightings.all].map((sighting) => [sighting, sighting.screensAway]));
    this.#spareFilters(distances);
    for (const [sighting, away] of distances) {
      if (isWithinSight(away)) {
        sighting.overlays.forEach((overlay) => this.#inSight.add(overlay));
        if (sighting.isBehind) {
          sighting.wake();
        }
      }
    }
    for (const overlay of this.#sightings.overlays) {
      if (this.#inSight.has(overlay)) {
        overlay.fit(changed, true);
        this.#observe(overlay.ad);
      } else if (before.has(overlay) || overlay.isMeasured) {
        overlay.rest();
      }
    }
    this.#anyMeasured = [...this.#inSight].some((overlay) => overlay.isMeasured);
  }

  /** @param {Map<Sighting, number>} distances In screens. */
  #spareFilters(distances) {
    const mayPark = distances.size > FEW_ADS && !this.#isPrinting;
    let near = 0;
    for (const [sighting, away] of distances) {
      const isNear = away <= SCREENS_FILTERED;
      const parking = isNear || !mayPark || away === Infinity ? null : this.#questions.blocks ? "hidden" : "bare";
      sighting.spare(parking, isNear && ++near > MOST_FILTERED);
    }
  }

  /** @param {Element} ad */
  #observe(ad) {
    const root = ad.getRootNode();
    if (!this.#observed.has(root)) {
      this.#observed.add(root);
      this.#styles.observe(root, RESTYLED);
    }
  }

  /** @param {Element} element */
  #noteRestyled(element) {
    this.onRestyled(element);
    this.wake(element);
  }

  /** @param {Element} target */
  #onEnter(target) {
    if (this.#sightings.all.size === 0 || target === this.#pointed?.stage.element) {
      return;
    }
    this.wake(target.parentElement ?? target);
    const line = [...lineOf(target)];
    for (const { finding, overlays } of this.#sightings.all) {
      const isOnLink = finding.links.some(({ anchor }) => anchor === target);
      const isOn = (/** @type {Overlay} */ { ad, stage }) => {
        if (finding.kind === "skin") {
          return isOnLink || target === ad || isRoot(target) || target === stage.element;
        }
        return (
          line.includes(finding.kind === "video" ? playerOf(ad) : ad) || target === stage.element || (isOnLink && overlays.length === 1)
        );
      };
      const overlay = overlays.find(isOn);
      if (overlay) {
        this.#point(overlay);
        return;
      }
    }

    // The same event reaches a shadow root after its document, and may prove to be on an ad there.
    this.#point(null);
  }

  /** @param {Overlay | null} overlay */
  #point(overlay) {
    if (this.#pointed !== overlay) {
      this.#pointed?.hideControls();
    }
    this.#pointed = overlay;
    overlay?.showControls(this.#questions.blocks || overlay.isLifted);
  }

  /** @param {Overlay} overlay */
  #onControlFocus(overlay) {
    if (overlay.stage.hasFocus && !isRoot(overlay.ad) && overlay.ad !== document.body) {
      overlay.ad.scrollIntoView({ block: "nearest", behavior: "instant" });
    }
    this.#point(overlay);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const isTyping = /** @type {Element} */ (event.composedPath()[0]).matches?.(":read-write");
    if (event.code !== "KeyU" || !event.altKey || !event.shiftKey || event.ctrlKey || event.metaKey || !event.isTrusted || isTyping) {
      return;
    }
    const all = this.#sightings.overlays;
    const chosen = this.#pointed && all.includes(this.#pointed) ? [this.#pointed] : all.filter(({ ad }) => screensAway(ad) === 0);
    const lifts = chosen.some((overlay) => !overlay.isLifted);
    chosen.forEach((overlay) => overlay.lift(lifts));
  }

  // A look under an overlay lasts until the tab is left.
  #onReturn() {
    if (document.hidden) {
      this.#sightings.overlays.forEach((overlay) => overlay.isLifted && overlay.lift(false));
    } else {
      this.#sightings.wake();
      this.wake();
    }
  }

  /**
   * A measured overlay cannot follow its ad onto paper, so while anything is blocked such an ad is left blank there.
   * @param {boolean} isStarting
   */
  #onPrint(isStarting) {
    this.#isPrinting = isStarting;
    this.inspect();
    const measured = this.#sightings.overlays.filter((overlay) => overlay.isMeasured && !overlay.isLifted);
    this.#printHolds.forEach((release) => release());
    this.#printHolds = isStarting && this.#questions.blocks ? measured.map(({ ad }) => hold(ad, undefined, 600000)) : [];
    measured.forEach((overlay) => overlay.conceal(isStarting));
  }
}

/**
 * A player's own controls lie over its video, and take the pointer.
 * @param {Element} video
 */
function playerOf(video) {
  const isSnug = (/** @type {Element} */ outer) => outer.localName !== "body" && areaOf(outer) <= areaOf(video) * 1.3;
  return [...lineOf(video)].slice(0, 5).filter(isSnug).pop() ?? video;
}
