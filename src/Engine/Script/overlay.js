// The same overlay for every ad. Only the pixels of a cross-origin picture differ, and no script can read those.
import { BackdropMount } from "./backdrop.js";
import { BoxMount } from "./box.js";
import { FilterMount, filterTargetOf } from "./filter.js";
import { hold } from "./holds.js";
import { layerOf, neighboursOf } from "./layers.js";
import { guarded, later } from "./platform.js";
import { boxOf, isAlive, isBigEnough, isRoot, screensAway } from "./shapes.js";
import { Stage, TOPMOST } from "./stage.js";

/** @import { Parking } from "./filter.js" */
/** @import { WorkerCheck } from "./worker.js" */

// A frame is on screen well after it has loaded. The one before, or the hold, stays meanwhile.
const FRAME_PAINT_WAIT = 800;
const KEPT_WAIT = 400;
const FREE_REMOVALS = 5;

// Shorter than a hold, so that a frame has taken the picture's place before the ad shows.
const WORKER_WAIT = 2500;

// A skin cannot be made transparent without the page that it lies behind.
const WHITED_OUT = { backgroundColor: "#fff", backgroundBlendMode: "lighten" };

export class Overlay {
  /** Its picture has to be loaded again. */
  onBlank = () => {};
  onFailure = () => {};
  isLifted = false;
  /** So many ads are near that one more filter would slow the page. */
  isCrowded = false;

  #worker;
  #isSkin;
  /** @type {FilterMount | BoxMount | BackdropMount | null} */
  #mount = null;
  /** @type {string[]} Oldest first. */
  #pictures = [];
  #hasLoaded = false;
  #release = () => {};
  #removals = 0;
  #isAway = false;
  #hasControls = false;
  /** @type {Parking} */
  #parking = null;

  /**
   * @param {Element} ad
   * @param {boolean} isSkin
   * @param {WorkerCheck} worker
   */
  constructor(ad, isSkin, worker) {
    this.ad = ad;
    this.#isSkin = isSkin;
    this.#worker = worker;
    this.stage = new Stage(ad.ownerDocument);
    this.stage.onToggle = guarded(() => this.lift(!this.isLifted));
  }

  /** Whether it has to be moved with its ad. */
  get isMeasured() {
    return this.#mount instanceof BoxMount && !isRoot(this.ad);
  }

  get isTornDown() {
    return this.#mount !== null && !this.stage.isUp;
  }

  get usesFrames() {
    return this.#mount instanceof BoxMount && this.#mount.usesFrames;
  }

  /** Hides the ad until the next picture has loaded or failed. */
  hold() {
    this.#release();
    this.#release = hold(this.ad, this.#isSkin ? WHITED_OUT : undefined);
  }

  release() {
    this.#release();
  }

  /** @param {boolean} isLifted */
  lift(isLifted) {
    this.isLifted = isLifted;
    this.stage.label(isLifted);
    this.#mount?.show(!isLifted);
    if (isLifted) {
      this.release();
    }
  }

  /** @param {boolean} isConcealed */
  conceal(isConcealed) {
    this.#mount?.show(!isConcealed && !this.isLifted);
  }

  /** @param {Parking} parking */
  park(parking) {
    this.#parking = parking;
    if (this.#mount instanceof FilterMount) {
      this.#mount.park(parking);
    }
  }

  /** @param {boolean} offersLook */
  showControls(offersLook) {
    this.#hasControls = true;
    this.stage.showControls(boxOf(this.#isSkin ? document.documentElement : this.ad), offersLook);
  }

  // The page is not always told when the pointer enters another origin's frame.
  hideControls() {
    const { ad } = this;
    const hasFrame = !this.#isSkin && (ad.localName === "iframe" || ad.querySelector("iframe") !== null);
    const staysOnBadge = hasFrame && screensAway(ad) === 0 && ad.checkVisibility({ visibilityProperty: true });
    this.#hasControls = false;
    this.stage.putControlsAway(staysOnBadge ? { box: boxOf(ad), z: isRoot(ad) ? Number(TOPMOST) : (layerOf(ad, null).z ?? 0) } : null);
  }

  /**
   * Follows a change in the ad or around it.
   * @param {Iterable<Element>} changed Elements that may have come over the ad.
   * @param {boolean} isInView
   */
  fit(changed, isInView) {
    if (this.#mount && isAlive(this.ad) && !this.#remount()) {
      this.#mount.fit(this.ad, isInView && !isRoot(this.ad) ? [...neighboursOf(this.ad), ...changed] : []);
      if (!this.#hasControls) {
        this.hideControls();
      }
    }
  }

  follow() {
    this.#mount?.follow();
  }

  rest() {
    this.#mount?.rest();
    this.hideControls();
  }

  /** Puts it back if the page has taken it down: at once at first, then ever more slowly, so that the two never fight without end. */
  restore() {
    if (!this.isTornDown || !isAlive(this.ad)) {
      return;
    }
    this.#unmount();
    const wait = this.#removals++ < FREE_REMOVALS ? 0 : 250 * 2 ** (this.#removals - FREE_REMOVALS);
    if (wait === 0) {
      this.hold();
      this.onBlank();
    } else {
      this.#isAway = true;
      this.release();
      later(() => ((this.#isAway = false), this.onBlank()), Math.min(wait, 60000));
    }
  }

  /** @param {string} url */
  load(url) {
    if (this.#isAway || !isAlive(this.ad)) {
      return;
    }
    const mount = this.#mount ?? this.#makeMount();
    const usesFrames = this.usesFrames;
    const picture = mount.add(url);
    this.#pictures.push(url);
    const isCurrent = () => this.#mount === mount && this.#pictures.includes(url);
    const dropWhere = (/** @type {(index: number, own: number) => boolean} */ isSpent) => {
      const own = this.#pictures.indexOf(url);
      const spent = isCurrent() ? this.#pictures.filter((_, index) => isSpent(index, own)) : [];
      this.#pictures = this.#pictures.filter((other) => !spent.includes(other));
      spent.forEach((other) => mount.drop(other));
    };

    const leavesWorker = () => !this.#hasLoaded && this.#worker.hasReplaced(null) && this.#remount();
    if (!usesFrames && this.#worker.isThere) {
      later(() => isCurrent() && leavesWorker(), WORKER_WAIT);
    }

    // The last picture stays, so a mask holds while the service is away. A hold outlasts a failure while another may load.
    picture.onerror = guarded(() => {
      if (!isCurrent() || leavesWorker()) {
        return;
      }
      dropWhere((index, own) => index === own);
      if (this.#pictures.length === 0) {
        this.release();
      }
      this.onFailure();
    });
    picture.onload = guarded(() => {
      if (!isCurrent() || (!usesFrames && this.#worker.hasReplaced(/** @type {HTMLImageElement} */ (picture)) && this.#remount())) {
        return;
      }
      this.#hasLoaded = true;
      const release = this.#release;
      const takeOver = () => {
        release();
        dropWhere((index, own) => index < own);
      };
      usesFrames ? later(takeOver, FRAME_PAINT_WAIT) : takeOver();
      if (!usesFrames && this.#worker.isThere) {
        later(async () => (await this.#worker.hasKept(url)) && this.#remount(), KEPT_WAIT);
      }
    });
  }

  remove() {
    this.#unmount();
    this.#isAway = true;
    this.onBlank = this.onFailure = () => {};
    this.release();
  }

  #makeMount() {
    const { ad, stage } = this;
    const usesFrames = this.#worker.interferes;
    const target = this.#isSkin || isRoot(ad) || usesFrames || this.isCrowded ? null : filterTargetOf(ad);
    stage.putUp();
    const mount = this.#isSkin ? new BackdropMount(ad) : target ? new FilterMount(stage, target) : new BoxMount(stage, ad, usesFrames);
    this.#mount = mount;
    this.park(this.#parking);
    mount.fit(ad, isRoot(ad) ? [] : neighboursOf(ad));
    mount.show(!this.isLifted);
    this.hideControls();
    return mount;
  }

  /** @returns {boolean} Whether its way of painting no longer suits the ad, and so it has begun again. */
  #remount() {
    const mount = this.#mount;
    const needsFrames = this.#worker.interferes && !this.usesFrames && !this.#isSkin;
    const hasOutgrown = mount instanceof FilterMount && isBigEnough(this.ad) && filterTargetOf(this.ad) !== mount.target;
    if (!mount || (!needsFrames && !hasOutgrown)) {
      return false;
    }
    this.#unmount();
    this.hold();
    this.onBlank();
    return true;
  }

  #unmount() {
    this.#mount?.remove();
    this.#mount = null;
    this.#pictures = [];
    this.#hasLoaded = false;
    this.stage.element.remove();
    this.stage.element.removeAttribute("popover");
  }
}
