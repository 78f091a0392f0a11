// Places that the lists' element-hiding rules call ads. A name proves nothing, so a slot only vouches for what is in it,
// and only the boxes around frames, pictures and outside links are ever tried against the rules.
import { paced } from "./pacing.js";
import { areaOf, isAlive, lineOf } from "./shapes.js";

/** @import { Questions } from "./questions.js" */

const MAX_LEVELS = 8;
const MAX_BOXES = 4000;
const MAX_SLOT_AREA = 1500000;

export class Slots {
  /** @type {(slot: Element) => void} */
  onSlot = () => {};

  #questions;
  /** @type {Set<string>} */
  #selectors = new Set();
  #anySelector = "";
  /** @type {Set<Element>} */
  #unread = new Set();
  /** @type {Set<Element>} Kept for the rules that have yet to arrive. */
  #boxes = new Set();
  /** @type {WeakSet<Element>} */
  #slots = new WeakSet();
  #readSoon = paced(100, () => this.read());

  /** @param {Pick<Questions, "noteToken">} questions */
  constructor(questions) {
    this.#questions = questions;
  }

  /** @param {Element} element Something that would be an ad if it were in a slot. */
  consider(element) {
    if (this.#unread.size < MAX_BOXES) {
      this.#unread.add(element);
      this.#readSoon();
    }
  }

  read() {
    const unread = [...this.#unread];
    this.#unread.clear();
    unread.forEach((element) => element.isConnected && this.readAround(element, false));
    for (const box of this.#boxes) {
      if (this.#boxes.size <= MAX_BOXES) {
        break;
      }
      this.#boxes.delete(box);
    }
  }

  /**
   * @param {Element} element
   * @param {boolean} afresh Tags name their slot as they fill it, so a new frame's boxes are tried again.
   */
  readAround(element, afresh) {
    let level = 0;
    for (const box of lineOf(element)) {
      if (level++ === MAX_LEVELS || box.localName === "body" || (this.#boxes.has(box) && !afresh)) {
        break;
      }
      this.#boxes.add(box);
      const [id, classes] = [box.getAttribute("id"), box.getAttribute("class")];
      if (id) {
        this.#questions.noteToken(`#${id}`);
      }
      classes?.match(/\S+/g)?.forEach((name) => this.#questions.noteToken(`.${name}`));
      this.#try(box, this.#anySelector);
    }
  }

  /** @param {string[]} selectors */
  learn(selectors) {
    const fresh = selectors.filter((selector) => !this.#selectors.has(selector) && CSS.supports(`selector(${selector})`));
    if (fresh.length > 0) {
      fresh.forEach((selector) => this.#selectors.add(selector));
      this.#anySelector = [...this.#selectors].join();
      const anyFresh = fresh.join();
      this.#boxes.forEach((box) => (isAlive(box) ? this.#try(box, anyFresh) : this.#boxes.delete(box)));
    }
  }

  /** @param {Element} box */
  has(box) {
    return this.#slots.has(box);
  }

  /**
   * The innermost slot that the element is or lies in, within its own document.
   * @param {Element} element
   */
  around(element) {
    for (const box of lineOf(element)) {
      if (box.localName === "body") {
        break;
      }
      if (this.#slots.has(box)) {
        // Some rules name a wrapper around the whole page.
        return areaOf(box) < MAX_SLOT_AREA && !box.querySelector("main,h1") ? box : null;
      }
    }
    return null;
  }

  /**
   * @param {Element} box
   * @param {string} selector
   */
  #try(box, selector) {
    if (selector && !this.#slots.has(box) && box.matches(selector)) {
      this.#slots.add(box);
      this.onSlot(box);
    }
  }
}
