// Takes one step toward answering a document's consent dialog. The revisit browser calls it again and again, in a world of its
// own that the page's scripts cannot reach.
import { consentButtons, elementsIn, isShown } from "./dialogs.js";

/**
 * @typedef {"none" | "working" | "answered" | "unanswerable"} Step
 * "unanswerable" is a dialog that offers no such answer, or one that is to be left alone.
 */

const MAX_SWITCHES = 60;
const SWITCHES = "input[type=checkbox], [role=switch], [role=checkbox]";

/** What was pressed in this document already. Nothing is pressed twice. */
const world = /** @type {{ pressedForConsent?: WeakSet<Element> }} */ (globalThis);

/** @param {"refuse" | "accept" | "leave"} choice @returns {Step} */
export function answer(choice) {
  const buttons = consentButtons();
  if (buttons.length === 0 || choice === "leave") {
    return buttons.length === 0 ? "none" : "unanswerable";
  }

  const pressed = (world.pressedForConsent ??= new WeakSet());
  /** @param {import("./labels.js").Meaning} meaning */
  const find = (meaning) => buttons.find((button) => button.meaning === meaning && !pressed.has(button.element));
  /** @param {HTMLElement} element @param {Step} step */
  const press = (element, step) => {
    pressed.add(element);
    element.click();
    return step;
  };

  // Beside a row of switches, an "Allow" or "Deny" may be for one purpose only; the button for all of them says so.
  const direct = buttons.filter((button) => button.meaning === choice && !pressed.has(button.element));
  const [best] = direct.sort((one, other) => Number(isForAll(other.element)) - Number(isForAll(one.element)));
  if (best) {
    return press(best.element, "answered");
  }
  if (choice === "accept") {
    return "unanswerable";
  }

  // With no plain refusal, open the settings, turn off all that can be turned off, and save that.
  const save = find("save");
  const switches = save ? elementsIn(save.dialog).filter((element) => element.matches(SWITCHES)) : [];
  const on = switches.filter(isOn);
  if (save && switches.length > 0 && switches.length <= MAX_SWITCHES) {
    const next = on.find((element) => !pressed.has(element) && element instanceof HTMLElement && isWithinReach(element));
    return next ? press(/** @type {HTMLElement} */ (next), "working") : on.length === 0 ? press(save.element, "answered") : "unanswerable";
  }
  const settings = find("settings");
  const asksForConsent = buttons.some((button) => button.meaning === "accept" && button.dialog === settings?.dialog);
  return settings && asksForConsent ? press(settings.element, "working") : "unanswerable";
}

/** @param {HTMLElement} button */
const isForAll = (button) => /\b(all|tou[st]|tod[ao]s?|tutt[eio]|alles?)\b/i.test(button.textContent ?? "");

/** The switch for what a site needs is on for good. @param {Element} element */
function isOn(element) {
  const isFixed = element.matches(":disabled, [aria-disabled=true], [readonly]");
  return !isFixed && (element instanceof HTMLInputElement ? element.checked : element.ariaChecked === "true");
}

/** A checkbox is often hidden, and drawn by what is around it. @param {Element} element */
const isWithinReach = (element) => [element, element.parentElement].some((box) => box !== null && isShown(box));
