// Keeps track of the links and frames of this document and of every frame that it can enter.
import { holdSuspect } from "./holds.js";
import { batched, guarded, isTop, NativeMutationObserver, now, OWN_COPY } from "./platform.js";
import { factsOfLink, isListedFrame, knowledge, noteToken } from "./questions.js";
import { listenForNotes } from "./relatives.js";
import { isAlive, isBeingEdited } from "./shapes.js";

export const OVERLAY_TAG = "myadchoices-overlay";

const LOOKS_LIKE_CLICK = /click|[/._-]a?clk|adurl|[=/]https?(%3A|%253A|:\/\/)|=aHR0c/i;
const SCRIPTED_CLICK = /(?:clickTag\w*["']?\s*[=:]|window\.open\(|location(?:\.href)?\s*=)\s*(?:["']|&quot;)(https?:[^"'\s<]+)/gi;
const MARKUP_LINK = /\bhref\s*=\s*["']?(https?:[^"'\s>]+)/gi;
const MAX_MARKUP_URLS = 30;
const MAX_WATCHED = 5000;
const MAX_EMPTY_HOSTS = 500;
const SMALL_FRAME_ELEMENTS = 40;

export const scene = {
  /** @type {Set<Document | ShadowRoot>} */
  roots: new Set(),
  /** @type {Set<HTMLAnchorElement>} */
  links: new Set(),
  /** @type {Map<HTMLIFrameElement, number>} When each frame last began or finished loading. */
  frames: new Map(),
  /** Counts batches of mutations, so that slow look-ups can be skipped while nothing changes. */
  version: 0,
  /** @type {(urgent: boolean) => void} */
  onChange: () => {},
};

/** @type {Set<Element>} */
const unread = new Set();
/** @type {Element[]} */
let emptyHosts = [];

/**
 * The URLs that an ad's markup may send a click to.
 * @param {string} html
 * @param {boolean} withAttributes
 */
export function urlsInMarkup(html, withAttributes) {
  const matches = [...html.matchAll(SCRIPTED_CLICK), ...(withAttributes ? html.matchAll(MARKUP_LINK) : [])];
  return matches.slice(0, MAX_MARKUP_URLS).map((match) => match[1].replaceAll("&amp;", "&").replaceAll("\\/", "/").split("&quot;")[0]);
}

/**
 * The frame's document, if it is same-origin and has no copy of the script.
 * @param {Element} element
 */
export function innerDocument(element) {
  const frame = /** @type {HTMLIFrameElement} */ (element);
  const inner = element.localName === "iframe" ? frame.contentDocument : null;
  const stillLoading = inner?.URL === "about:blank" && !inner.body?.firstChild && (frame.srcdoc || /^https?:/.test(frame.src));
  return inner && !stillLoading && !(OWN_COPY in inner) ? inner : null;
}

/**
 * @param {HTMLAnchorElement} link
 * @returns {boolean} Whether it may be an ad.
 */
function noteLink(link) {
  if (!/^https?:$/.test(link.protocol) || (isTop && link.hostname === location.hostname) || scene.links.size >= MAX_WATCHED) {
    return false;
  }
  if (isBeingEdited(link)) {
    return false;
  }
  const isNew = !scene.links.has(link);
  scene.links.add(link);
  const facts = factsOfLink(link.href);
  const suspect = facts ? facts.ad : LOOKS_LIKE_CLICK.test(link.href) || /sponsored/.test(link.rel);
  if (suspect && (isNew || !facts)) {
    // The rest of a small frame is the ad too. A frame with much in it is an application, and must not blink.
    const owner = link.ownerDocument;
    const isSmallFrame = !(isTop && owner === document) && owner.getElementsByTagName("*").length <= SMALL_FRAME_ELEMENTS;
    holdSuspect(isSmallFrame ? owner.documentElement : link);
  }
  return suspect;
}

/** @param {HTMLIFrameElement} frame */
function noteFrame(frame) {
  scene.frames.set(frame, frame.loading === "lazy" ? Infinity : now());
  isListedFrame(frame.src);
  const urls = urlsInMarkup(frame.srcdoc, true);
  urls.forEach(factsOfLink);
  const runsNoScript = frame.hasAttribute("sandbox") && !frame.sandbox.contains("allow-scripts");
  if (urls.length > 0 || (runsNoScript && frame.src)) {
    holdSuspect(frame);
  }
  enter(frame);
}

/** @param {HTMLIFrameElement} frame */
export function enter(frame) {
  const inner = frame.contentDocument;
  if (inner && !(OWN_COPY in inner)) {
    watch(inner);
  }
}

/**
 * @param {ParentNode} tree
 * @returns {boolean} Whether it may hold an ad.
 */
function noteTree(tree) {
  let urgent = false;
  const top = /** @type {Element} */ (tree);
  for (const element of [top, ...(tree.firstElementChild ? tree.querySelectorAll("a[href],iframe") : [])]) {
    if (element.localName === "a") {
      urgent = noteLink(/** @type {HTMLAnchorElement} */ (element)) || urgent;
    } else if (element.localName === "iframe") {
      noteFrame(/** @type {HTMLIFrameElement} */ (element));
      urgent = true;
    }
  }
  if (unread.size < MAX_WATCHED) {
    unread.add(top);
    readNamesSoon();
  }
  return urgent;
}

// Ids and classes select the slot rules worth trying, out of many thousands.
const readNamesSoon = batched(150, () => {
  const trees = [...unread].filter((tree) => !tree.parentElement || !unread.has(tree.parentElement));
  unread.clear();
  for (const element of trees.flatMap((tree) => [tree, ...tree.querySelectorAll("*")])) {
    const id = element.getAttribute?.("id");
    if (id) {
      noteToken(`#${id}`);
    }
    element.classList?.forEach((name) => noteToken(`.${name}`));
    if (element.shadowRoot) {
      watch(element.shadowRoot);
    } else if (!element.firstElementChild && /^(div|ins|section)$|-/.test(element.localName ?? "") && element.localName !== OVERLAY_TAG) {
      emptyHosts.push(element);
    }
  }
  emptyHosts = emptyHosts.slice(-MAX_EMPTY_HOSTS);
});

// Attaching a shadow root is no mutation, so the elements that may get one are looked at again.
export function watchLateShadowRoots() {
  for (const { shadowRoot } of emptyHosts) {
    if (shadowRoot) {
      watch(shadowRoot);
      scene.version++;
    }
  }
  emptyHosts = emptyHosts.filter((host) => host.isConnected && !host.shadowRoot);
}

const observer = new NativeMutationObserver(
  guarded((/** @type {MutationRecord[]} */ records) => {
    /** @type {Set<Node>} */
    const changed = new Set();
    for (const record of records) {
      const nodes = record.type === "attributes" ? [record.target] : record.addedNodes;
      for (const node of nodes) {
        if (node.nodeType === Node.ELEMENT_NODE && /** @type {Element} */ (node).localName !== OVERLAY_TAG) {
          changed.add(node);
        }
      }
      if (record.target.nodeType === Node.DOCUMENT_NODE) {
        listen(/** @type {Document} */ (record.target));
      }
    }

    let urgent = knowledge.listed && changed.size > 0;
    for (const node of changed) {
      if (node.isConnected && !(node.parentNode && changed.has(node.parentNode))) {
        urgent = noteTree(/** @type {Element} */ (node)) || urgent;
      }
    }
    scene.version++;
    scene.onChange(urgent);
  }),
);

const onLoad = guarded((/** @type {Event} */ event) => {
  const frame = /** @type {HTMLIFrameElement} */ (event.target);
  if (frame.localName === "iframe") {
    scene.frames.set(frame, now());
    enter(frame);
  }
  scene.version++;
  scene.onChange(frame.localName === "iframe" || knowledge.listed);
});

/** @param {Document | ShadowRoot} root */
function listen(root) {
  root.addEventListener("load", onLoad, true);
  if ("defaultView" in root && root.defaultView) {
    listenForNotes(root.defaultView);
  }
}

/** @param {Document | ShadowRoot} root */
export function watch(root) {
  if (!scene.roots.has(root)) {
    scene.roots.add(root);
    observer.observe(root, { childList: true, subtree: true, attributeFilter: ["href", "src", "srcdoc"] });
    listen(root);
    noteTree(root);
  }
}

export function dropDeadNodes() {
  scene.links.forEach((link) => isAlive(link) || scene.links.delete(link));
  scene.frames.forEach((_, frame) => isAlive(frame) || scene.frames.delete(frame));
  scene.roots.forEach((root) => {
    const alive = "defaultView" in root ? root.defaultView?.document === root : isAlive(root.host);
    if (!alive || (root !== document && OWN_COPY in root)) {
      scene.roots.delete(root);
    }
  });
}
