// An overlay's own nodes. They stand after <body>, so the page's markup, selectors and frameworks never meet them.
import { RESERVED_HOST } from "./platform.js";
import { OVERLAY_TAG } from "./shadows.js";

export const TOPMOST = "2147483647";
const BADGE_SIZE = 26;

/**
 * @param {ElementCSSInlineStyle} element
 * @param {Record<string, string>} styles
 */
export function setStyles(element, styles) {
  for (const [name, value] of Object.entries(styles)) {
    if (element.style.getPropertyValue(name) !== value) {
      element.style.setProperty(name, value, "important");
    }
  }
}

/**
 * A link over the badge, and a button to look under the overlay. Both are the same whatever the verdict.
 * They take their place while the pointer or the focus is on the ad, so nothing has to follow it at other times.
 */
export class Stage {
  onToggle = () => {};
  onFocus = () => {};

  /** @param {Document} owner */
  constructor(owner) {
    this.owner = owner;
    this.element = owner.createElement(OVERLAY_TAG);
    setStyles(this.element, { all: "initial" });
    setStyles(this.element, { position: "absolute", left: "0", top: "0", width: "0", height: "0" });

    this.why = owner.createElement("a");
    const why = { title: "Why this ad?", ariaLabel: "Why this ad? (MyAdChoices)" };
    Object.assign(this.why, { ...why, target: "_blank", rel: "noopener noreferrer" });
    setStyles(this.why, { flex: "none", width: `${BADGE_SIZE}px`, height: `${BADGE_SIZE}px` });

    this.look = owner.createElement("button");
    Object.assign(this.look, { type: "button", title: "MyAdChoices (Alt+Shift+U)" });
    setStyles(this.look, { margin: "1px 0 1px 2px", padding: "0 10px", border: "1px solid #fff", "border-radius": "12px" });
    setStyles(this.look, {
      background: "#2b2e36",
      color: "#fff",
      font: "12px/22px sans-serif",
      "white-space": "nowrap",
      cursor: "pointer",
    });
    this.look.onclick = (event) => event.isTrusted && this.onToggle();

    this.controls = owner.createElement("div");
    this.controls.append(this.why, this.look);
    this.controls.addEventListener("focusin", () => this.onFocus());

    // The ad's own handlers must not take these for clicks on the ad.
    for (const type of ["click", "auxclick", "mousedown", "mouseup", "pointerdown", "pointerup"]) {
      this.controls.addEventListener(type, (event) => event.stopPropagation());
    }
    this.inside = this.element.attachShadow({ mode: "closed" });
    this.inside.append(owner.createElement("slot"), this.controls);
    this.label(false);
    this.putControlsAway();
  }

  get isUp() {
    return this.element.parentNode === this.owner.documentElement;
  }

  get hasFocus() {
    return this.inside.activeElement?.matches(":focus-visible") ?? false;
  }

  putUp() {
    this.owner.documentElement.append(this.element);
  }

  /** @param {string} id */
  explain(id) {
    this.why.href = `https://${RESERVED_HOST}/why/${id}`;
  }

  /** @param {boolean} isLifted */
  label(isLifted) {
    this.look.textContent = isLifted ? "Cover again" : "Look under";
  }

  /**
   * @param {DOMRect} box The ad's.
   * @param {boolean} offersLook
   */
  showControls(box, offersLook) {
    const [left, top] = [`${Math.max(0, box.left)}px`, `${Math.max(0, box.top)}px`];
    setStyles(this.controls, { display: "flex", position: "fixed", left, top, width: "auto", overflow: "visible", "z-index": TOPMOST });
    setStyles(this.look, { display: offersLook ? "block" : "none" });
  }

  /**
   * They can still be reached with Tab.
   * @param {{ box: DOMRect, z: number } | null} [badge] Where the link stays, for an ad that keeps the pointer's moves to itself.
   */
  putControlsAway(badge) {
    setStyles(this.controls, {
      display: "flex",
      overflow: "clip",
      position: badge ? "absolute" : "static",
      width: badge ? `${BADGE_SIZE}px` : "0",
    });
    if (badge) {
      const origin = this.element.getBoundingClientRect();
      setStyles(this.controls, {
        left: `${badge.box.left - origin.left}px`,
        top: `${badge.box.top - origin.top}px`,
        "z-index": String(badge.z),
      });
    }
  }

  /**
   * Only the top layer is above a modal dialog or a full-screen video.
   * @param {boolean} isRaised
   */
  raise(isRaised) {
    if (isRaised !== this.element.hasAttribute("popover") && this.isUp) {
      this.element.popover = isRaised ? "manual" : null;
      if (isRaised) {
        this.element.showPopover();
      }
    }
  }
}
