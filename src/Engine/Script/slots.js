// Places that the lists' element-hiding rules call ads, and whether anything is shown in them.
import { now } from "./platform.js";
import { knowledge } from "./questions.js";
import { claimOf } from "./relatives.js";
import { areaOf, isAlive, isBigEnough, wordsOf } from "./shapes.js";
import { innerDocument, scene } from "./watcher.js";

const SEARCH_GAP = 700;
const MAX_SLOTS = 200;
const MAX_SLOT_AREA = 1000000;

// Longer than a label such as "Advertisement - scroll to continue".
const LEAST_WORDS = 40;

/** @type {Element[]} */
let slots = [];
let lastSearch = { at: -SEARCH_GAP, version: -1, selectors: 0 };

export function currentSlots() {
  const selectors = knowledge.slotSelectors.size;
  const stale = scene.version !== lastSearch.version && now() - lastSearch.at >= SEARCH_GAP;
  if (selectors > 0 && (stale || selectors !== lastSearch.selectors)) {
    const any = [...knowledge.slotSelectors].join(",");
    slots = [...scene.roots].flatMap((root) => [...root.querySelectorAll(any)]).slice(0, MAX_SLOTS);
    lastSearch = { at: now(), version: scene.version, selectors };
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
