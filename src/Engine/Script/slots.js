// Places that the lists' element-hiding rules call ads, and whether anything is shown in them.
import { now } from "./platform.js";
import { knowledge } from "./questions.js";
import { claimOf } from "./relatives.js";
import { areaOf, isAlive, isBigEnough, wordsOf } from "./shapes.js";
import { innerDocument, scene } from "./watcher.js";

const SEARCH_GAP = 400;

// On a large page that never stops changing, searching takes at most this share of the time.
const SEARCH_SHARE = 0.01;
const MAX_SLOTS = 200;
const MAX_SLOT_AREA = 1000000;

// Longer than a label such as "Advertisement - scroll to continue".
const LEAST_WORDS = 40;

/** @type {Element[]} */
let slots = [];
let lastSearch = { notBefore: 0, version: -1, selectors: 0 };

export function slotsMayHaveChanged() {
  return knowledge.slotSelectors.size > 0 && scene.version !== lastSearch.version;
}

export function currentSlots() {
  const selectors = knowledge.slotSelectors.size;
  const stale = slotsMayHaveChanged() && now() >= lastSearch.notBefore;
  if (selectors > 0 && (stale || selectors !== lastSearch.selectors)) {
    const began = now();
    const any = [...knowledge.slotSelectors].join(",");
    slots = [...scene.roots].flatMap((root) => [...root.querySelectorAll(any)]).slice(0, MAX_SLOTS);
    lastSearch = { notBefore: now() + Math.max(SEARCH_GAP, (now() - began) / SEARCH_SHARE), version: scene.version, selectors };
  }

  // Some rules name a wrapper around the whole page.
  return slots.filter(
    (slot) => isAlive(slot) && !slot.matches("html,body") && !slot.querySelector("main,h1") && areaOf(slot) < MAX_SLOT_AREA,
  );
}

/**
 * The first thing that is shown in the element, or null if it is empty.
 * @param {Element} element
 * @param {number} [leastWords]
 * @returns {Element | null}
 */
export function contentOf(element, leastWords = LEAST_WORDS) {
  const inner = innerDocument(element);
  if (inner) {
    return inner.documentElement && contentOf(inner.documentElement, 1);
  }
  if (element.localName === "iframe") {
    return claimOf(/** @type {HTMLIFrameElement} */ (element)) === "empty" ? null : element;
  }
  if (element.localName === "img") {
    return element;
  }
  for (const part of element.querySelectorAll("img,svg,canvas,video,object,embed,iframe,[style*=background]")) {
    const shown = isBigEnough(part) && (part.localName === "iframe" ? contentOf(part) : part);
    if (shown) {
      return shown;
    }
  }
  return wordsOf(element).length >= leastWords ? element : null;
}
