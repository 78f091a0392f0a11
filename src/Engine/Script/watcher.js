// Tells what is new in this document, and in every frame and shadow root that it can enter.
import { CLICKABLE } from "./clicks.js";
import { beforePaint } from "./pacing.js";
import { guarded, isTop, later, listen, OWN_COPY } from "./platform.js";
import { followShadowRoots, OVERLAY_TAG } from "./shadows.js";
import { isAlive } from "./shapes.js";
import { labelsIn } from "./sponsored.js";
import { MAY_HOLD_LABEL } from "./words.js";

/**
 * @typedef {object} Listener
 * @property {(element: Element) => boolean} onElement True if the element must be read before the next paint.
 * @property {(label: Element) => void} onLabel
 * @property {(owner: Document) => void} onDocument
 * @property {(node: Node) => void} onTouch
 * @property {() => void} onSwept Called just before a paint, too late to ask for work before that one.
 * @property {(change: { isUrgent: boolean, anyRemoved: boolean }) => void} onChange
 */

const NOTABLE = `${CLICKABLE},iframe,video,canvas,object,embed,[style*='url(']`;

// The browser leaves out the site's own links far more quickly than a script can. The rest waits until the page has been read.
const NOTABLE_WHILE_LOADING = "a:is([href*='//'],[href*='?'],[href*='cl']),area,iframe,video";
const QUIET_BEFORE_OBSERVING = 400;
const WATCHED = { childList: true, subtree: true, attributeFilter: ["href", "src", "srcdoc", "onclick", "data-href", "data-click-url"] };

// A shadow root that came with the markup announces itself in no way. These are its usual hosts.
const MAY_HOST = "div:empty,ins:empty,:not(:defined)";
const MANY_RECORDS = 300;
const MAX_ROOTS = 5000;

/**
 * Looking into a frame that is on its way to another origin makes the browser build a window for nothing, which takes milliseconds.
 * @param {Element} element
 */
function isBoundElsewhere(element) {
  const { localName, src, srcdoc } = /** @type {HTMLIFrameElement} */ (element);
  return localName === "iframe" && !srcdoc && /^https?:/.test(src) && !src.startsWith(`${location.origin}/`);
}

export class Watcher {
  #listener;
  /** @type {Set<Document | ShadowRoot>} */
  #roots = new Set();
  /** @type {{ type: string, works: ((event: any) => void)[], handler: (event: any) => void, onWindow: boolean }[]} */
  #handlers = [];
  /** @type {WeakSet<Element>} */
  #noted = new WeakSet();
  /** @type {Node | null} Where the parser was at the last sweep. */
  #sweptTo = null;
  #isSweeping = false;
  #grewAt = 0;
  #counted = "";
  #observer = new MutationObserver(guarded((records) => this.#onRecords(records)));
  #sweepBeforePaint = beforePaint(() => this.#sweep());

  /** @param {Listener} listener */
  constructor(listener) {
    this.#listener = listener;
  }

  /** @returns {Iterable<Document | ShadowRoot>} */
  get roots() {
    return this.#roots;
  }

  /**
   * Listens in every root, those yet to come included.
   * @template {Event} Kind
   * @param {string} types Separated by spaces.
   * @param {(event: Kind) => unknown} work
   * @param {boolean} [onWindow]
   */
  on(types, work, onWindow = false) {
    // One listener for each type: every picture and script of a page has an event, and each call from the browser has its price.
    for (const type of types.split(" ")) {
      const works = this.#handlers.find((other) => other.type === type && other.onWindow === onWindow)?.works ?? [];
      if (works.push(guarded(work)) === 1) {
        this.#handlers.push({ type, works, handler: (event) => works.forEach((each) => each(event)), onWindow });
      }
    }
  }

  /** @param {boolean} wrapsShadows False if the frame's small script has done so. */
  start(wrapsShadows) {
    this.on("load", (event) => this.enter(/** @type {Element} */ (event.target)));
    this.on("DOMContentLoaded", (event) => event.target === document && this.#endLoading());
    if (wrapsShadows) {
      followShadowRoots(window, (root) => this.watch(root));
    }
    this.#roots.add(document);
    this.#listen(document);
    this.#listener.onDocument(document);
    if (isTop && document.readyState === "loading") {
      this.#startSweeping();
    } else {
      this.#observer.observe(document, WATCHED);
      this.#noteWhole(document);
    }
  }

  /** @param {Element} element A frame is entered if it is same-origin and has no copy of the script. */
  enter(element) {
    const inner = element.localName === "iframe" ? /** @type {HTMLIFrameElement} */ (element).contentDocument : null;
    if (inner?.defaultView && !(OWN_COPY in inner) && !this.#roots.has(inner)) {
      followShadowRoots(inner.defaultView, (root) => this.watch(root));
      this.watch(inner);
      this.#listener.onDocument(inner);
    }
  }

  /** @param {Document | ShadowRoot} root */
  watch(root) {
    if (this.#roots.size >= MAX_ROOTS) {
      this.#dropDeadRoots();
    }
    const owner = root.ownerDocument ?? root;
    if (!this.#roots.has(root) && this.#roots.size < MAX_ROOTS && (owner === document || !(OWN_COPY in owner))) {
      this.#roots.add(root);
      this.#observer.observe(root, WATCHED);
      this.#listen(root);
      if (root.firstChild) {
        this.#noteWhole(root);
      }
    }
  }

  #dropDeadRoots() {
    this.#roots.forEach((root) => isAlive(root) || this.#roots.delete(root));
  }

  /** @param {Document | ShadowRoot} root */
  #listen(root) {
    const view = root.nodeType === 9 ? /** @type {Document} */ (root).defaultView : null;
    for (const { type, handler, onWindow } of this.#handlers) {
      const target = onWindow ? view : root;
      if (target) {
        listen(target, type, handler);
      }
    }
  }

  /** @param {Document | ShadowRoot} root */
  #noteWhole(root) {
    const isUrgent = [...root.children].map((tree) => this.#noteTree(tree)).includes(true);
    this.#listener.onChange({ isUrgent, anyRemoved: false });
  }

  /**
   * @param {Element} tree
   * @returns {boolean} Whether it must be read before the next paint.
   */
  #noteTree(tree) {
    let isUrgent = tree.matches(NOTABLE) && this.#note(tree);
    if (tree.firstElementChild) {
      tree.querySelectorAll(NOTABLE).forEach((element) => (isUrgent = this.#note(element) || isUrgent));
    }
    if (tree.shadowRoot) {
      this.watch(tree.shadowRoot);
    }
    return this.#noteLabels(tree) || isUrgent;
  }

  /** @param {Element} element */
  #note(element) {
    this.#noted.add(element);
    if (!isBoundElsewhere(element)) {
      this.enter(element);
    }
    return this.#listener.onElement(element);
  }

  /** @param {Element} tree */
  #noteLabels(tree) {
    const labels = isTop && tree.ownerDocument === document ? labelsIn(tree) : [];
    labels.forEach(this.#listener.onLabel);
    return labels.length > 0;
  }

  /** @param {MutationRecord[]} records */
  #onRecords(records) {
    if (isTop && records.length > MANY_RECORDS && document.readyState === "loading") {
      this.#startSweeping();
    }
    /** @type {Set<Node>} */
    const added = new Set();
    /** @type {Set<Node>} */
    const touched = new Set();
    let [isUrgent, anyRemoved] = [false, false];
    for (const record of records) {
      const { target } = record;
      if (this.#isSweeping && target.ownerDocument === document && record.type === "childList" && target.getRootNode() === document) {
        continue;
      }
      touched.add(target);
      anyRemoved ||= record.removedNodes.length > 0;
      if (record.type === "attributes") {
        const element = /** @type {Element} */ (target);
        isUrgent = (element.isConnected && element.matches(NOTABLE) && this.#note(element)) || isUrgent;
        isUrgent ||= record.attributeName === "href";
      }
      record.addedNodes.forEach((node) => added.add(node));
    }

    for (const node of added) {
      const { parentNode } = node;
      if (!parentNode || added.has(parentNode) || !node.isConnected) {
        continue;
      }
      const element = /** @type {Element} */ (node);
      if (node.nodeType === 1 && element.localName !== OVERLAY_TAG) {
        isUrgent = this.#noteTree(element) || isUrgent;
      } else if (node.nodeType === 3 && node.parentElement && MAY_HOLD_LABEL.test(/** @type {Text} */ (node).data.slice(0, 200))) {
        isUrgent = this.#noteLabels(node.parentElement) || isUrgent;
      }
    }
    for (const node of touched) {
      if (node.nodeType === 9) {
        this.#listen(/** @type {Document} */ (node));
      }
      if (!(/** @type {Element} */ (node).closest?.(OVERLAY_TAG))) {
        this.#listener.onTouch(node);
      }
    }
    this.#listener.onChange({ isUrgent, anyRemoved });
  }

  // An observer is told of every node that the parser makes, which doubles the time that a long page takes to load.
  // So while the parser is busy, the page is searched before each paint instead.
  #startSweeping() {
    const records = this.#observer.takeRecords();
    this.#observer.disconnect();
    this.#roots.forEach((root) => this.#observer.observe(root, { ...WATCHED, childList: root !== document }));
    [this.#isSweeping, this.#grewAt] = [true, performance.now()];
    this.#sweepBeforePaint();
    if (records.length > 0) {
      this.#onRecords(records.slice(0, MANY_RECORDS));
    }
  }

  #sweep() {
    if (!this.#isSweeping) {
      return;
    }
    // These collections remember their lengths until the page changes, so a sweep that finds nothing costs nothing.
    const counted = ["a", "iframe", "video"].map((name) => document.getElementsByTagName(name).length).join();
    const hasGrown = this.#sweepLabels() || counted !== this.#counted;
    const now = performance.now();
    [this.#counted, this.#grewAt] = [counted, hasGrown ? now : this.#grewAt];
    this.#isSweeping = document.readyState === "loading" && now - this.#grewAt < QUIET_BEFORE_OBSERVING;
    if (this.#isSweeping) {
      this.#sweepBeforePaint();
    } else {
      this.#observer.observe(document, WATCHED);
    }
    if (hasGrown || !this.#isSweeping) {
      this.#sweepElements(NOTABLE_WHILE_LOADING);
      this.#listener.onSwept();
    }
  }

  /** @param {string} selector */
  #sweepElements(selector) {
    document.querySelectorAll(selector).forEach((element) => this.#noted.has(element) || this.#note(element));
  }

  /** @returns {boolean} Whether the parser has gone on since the last time. */
  #sweepLabels() {
    const { body } = document;
    let last = /** @type {Node | null} */ (body);
    while (last?.lastChild) {
      last = last.lastChild;
    }
    if (!body || !last || last === this.#sweptTo) {
      return false;
    }
    const range = document.createRange();
    range.selectNodeContents(body);
    if (this.#sweptTo && body.contains(this.#sweptTo)) {
      range.setStart(this.#sweptTo, 0);
    }
    // What the parser was in the middle of has grown since.
    this.#listener.onTouch(this.#sweptTo ?? body);
    this.#sweptTo = last;
    if (MAY_HOLD_LABEL.test(range.toString())) {
      this.#noteLabels(body);
    }
    return true;
  }

  #endLoading() {
    this.#sweep();
    later(() => {
      if (isTop) {
        this.#sweepElements("[onclick],[onmousedown],[data-href],[data-click-url],[style*='url('],canvas,object,embed");
        this.#noteLabels(document.body);
      }
      document.querySelectorAll(MAY_HOST).forEach(({ shadowRoot }) => shadowRoot && this.watch(shadowRoot));
      this.#listener.onChange({ isUrgent: true, anyRemoved: false });
    }, 0);
  }
}
