// What only the page knows about a visit: moves within a single-page app, and text that scripts rendered.
import { batched, guarded, later, listen } from "./platform.js";
import { textNodesIn } from "./words.js";

/** @import { Channel } from "./channel.js" */
/** @import { CalledHosts } from "./hosts.js" */

const MAX_PAGE_TEXT = 4000;
const MAX_TEXT_NODES = 3000;
const RENDER_WAIT = 1200;
const SETTLE_WAIT = 1500;

/**
 * Anchors and filters change the address without changing the page; a route in the fragment does.
 * @param {{ pathname: string, search: string, hash: string }} address
 */
export function routeOf({ pathname, search, hash }) {
  const identifiers = [...new URLSearchParams(search)].filter(([name]) => /^(v|p|q|id|page|article|post)$/i.test(name));
  return pathname + identifiers.join() + (/^#[!/]/.test(hash) ? hash : "");
}

/**
 * The first words that are shown. `innerText` would go through all of a long page to give them.
 * @param {Element} content
 */
export function openingWordsOf(content) {
  let words = "";
  for (const text of textNodesIn(content, MAX_TEXT_NODES)) {
    if (text.data.trim() && text.parentElement?.checkVisibility({ visibilityProperty: true })) {
      words += `${text.data.slice(0, MAX_PAGE_TEXT).replace(/\s+/g, " ").trim()} `;
    }
    if (words.length >= MAX_PAGE_TEXT) {
      break;
    }
  }
  return words.slice(0, MAX_PAGE_TEXT).trim();
}

export class Visit {
  #channel;
  #hosts;
  #visited = { route: routeOf(location), title: "", entries: history.length };
  #latest = { route: this.#visited.route, since: 0 };
  #href = location.href;

  /**
   * @param {Channel} channel
   * @param {CalledHosts} hosts
   */
  constructor(channel, hosts) {
    this.#channel = channel;
    this.#hosts = hosts;
  }

  start() {
    const check = guarded(() => this.check());
    const navigation = /** @type {{ navigation?: EventTarget }} */ (/** @type {unknown} */ (window)).navigation;
    navigation?.addEventListener?.("currententrychange", check);
    listen(window, "popstate", check);
    listen(window, "pagehide", () => this.#channel.sendWhileLeaving({ type: "left" }));
    listen(
      window,
      "pageshow",
      guarded((/** @type {PageTransitionEvent} */ event) => event.persisted && this.#begin()),
    );
    if (document.readyState === "loading") {
      listen(document, "DOMContentLoaded", () => this.#describeSoon());
    } else {
      this.#describeSoon();
    }
  }

  /** For a change in the document. That serves browsers without the Navigation API, and leaves `history` unpatched. */
  checkSoon = batched(300, () => this.check());

  check() {
    const route = location.href === this.#href ? this.#latest.route : routeOf(location);
    this.#href = location.href;
    if (route !== this.#latest.route) {
      this.#latest = { route, since: performance.now() };
      later(() => this.check(), SETTLE_WAIT + 50);
    }

    // Maps and live searches rewrite the address all the time. Without a new history entry, it must settle and bring a new title.
    const isSettled = document.title !== this.#visited.title && performance.now() - this.#latest.since > SETTLE_WAIT;
    const moved = route !== this.#visited.route && (history.length !== this.#visited.entries || isSettled);
    if (moved || route === this.#visited.route) {
      this.#visited = { route, title: document.title, entries: history.length };
    }
    if (moved) {
      this.#hosts.forget();
      this.#begin();
    }
  }

  #begin() {
    this.#channel.send({ type: "navigated" });
    this.#describeSoon();
  }

  #describeSoon() {
    const described = routeOf(location);
    later(() => {
      const content = document.querySelector("main,article") ?? document.body;
      if (routeOf(location) === described && content) {
        this.#channel.send({ type: "description", description: { title: document.title.slice(0, 300), text: openingWordsOf(content) } });
      }
    }, RENDER_WAIT);
  }
}
