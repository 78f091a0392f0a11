// The same overlay for every ad. Only the pixels of a cross-origin image differ, and no script can read those.
import { setStyles } from "./placement.js";
import { cancelLater, guarded, hasServiceWorker, later, RESERVED_HOST } from "./platform.js";
import { OVERLAY_TAG } from "./watcher.js";

// Fixed, so that load times say nothing, and long, so that a late verdict still applies.
const RELOAD_SCHEDULE = [0, 100, 300, 600, 1000, 2000, 3000, 5000, 8000, 15000, 30000];

const FILL = { position: "absolute", left: "0", top: "0", width: "100%", height: "100%", border: "0" };

export class Overlay {
  /** @param {Document} owner */
  constructor(owner) {
    this.element = owner.createElement(OVERLAY_TAG);
    setStyles(this.element, { all: "initial" });
    setStyles(this.element, { display: "block", "pointer-events": "none", left: "0px", top: "0px", width: "100px" });

    this.why = owner.createElement("a");
    Object.assign(this.why, {
      target: "_blank",
      rel: "noopener noreferrer",
      title: "Why this ad?",
      ariaLabel: "Why this ad? (MyAdChoices)",
    });
    setStyles(this.why, { ...FILL, width: "26px", height: "26px", "pointer-events": "auto" });

    // The ad's own click handlers must not take this for a click on the ad.
    for (const type of ["click", "auxclick", "mousedown", "mouseup", "pointerdown", "pointerup"]) {
      this.why.addEventListener(type, (event) => event.stopPropagation());
    }
    this.element.attachShadow({ mode: "closed" }).append(this.why);

    /** @type {HTMLElement | null} */
    this.picture = null;
    /** @type {number[]} */
    this.timers = [];
    this.requested = 0;
    this.shown = 0;
  }

  /**
   * @param {string} id
   * @param {() => void} onSettled Called whenever a picture has loaded or failed.
   */
  show(id, onSettled) {
    this.timers.forEach(cancelLater);
    this.why.href = `https://${RESERVED_HOST}/why/${id}`;
    const reload = guarded(() => this.load(id, onSettled));
    this.timers = RELOAD_SCHEDULE.map((delay) => later(reload, delay));
  }

  /**
   * @param {string} id
   * @param {() => void} onSettled
   */
  load(id, onSettled) {
    const turn = ++this.requested;

    // A service worker would be handed an image, but not another origin's frame.
    const picture = this.element.ownerDocument.createElement(hasServiceWorker() ? "iframe" : "img");
    setStyles(picture, { ...FILL, visibility: "hidden", "color-scheme": "light" });
    Object.assign(picture, { alt: "", tabIndex: -1, ariaHidden: "true", referrerPolicy: "no-referrer" });
    picture.onerror = () => {
      picture.remove();
      onSettled();
    };
    picture.onload = () => {
      if (turn >= this.shown) {
        this.shown = turn;
        setStyles(picture, { visibility: "inherit" });
        if (this.picture !== picture) {
          this.picture?.remove();
        }
        this.picture = picture;
      } else {
        picture.remove();
      }
      onSettled();
    };
    picture.src = `https://${RESERVED_HOST}/overlay/${id}?${turn}`;
    this.why.before(picture);
  }

  remove() {
    this.timers.forEach(cancelLater);
    this.element.remove();
  }
}
