// Reports exactly which third parties this document called.
import { batched, guarded, isTop, RESERVED_HOST } from "./platform.js";

/** @import { Channel } from "./channel.js" */

const MAX_HOSTS = 500;

export class CalledHosts {
  /** @type {Set<string>} */
  #called = new Set();
  /** @type {string[]} */
  #unreported = [];
  #reportSoon;
  #observer = new PerformanceObserver(guarded((list) => list.getEntries().forEach((entry) => this.note(entry.name))));

  /** @param {Pick<Channel, "send">} channel */
  constructor(channel) {
    this.#reportSoon = batched(
      500,
      () => this.#unreported.length > 0 && channel.send({ type: "hosts", hosts: this.#unreported.splice(0) }),
    );
  }

  start() {
    this.#observer.observe({ type: "resource", buffered: true });
  }

  stop() {
    this.#observer.disconnect();
    this.#unreported = [];
  }

  /** A new visit has begun in the same document. */
  forget() {
    this.#called.clear();
  }

  /** @param {string} url */
  note(url) {
    // The browser has normalised these, and a page has hundreds: parsing each again would slow its load.
    const host = /^https?:\/\/(?:[^/@]*@)?(\[[^\]]*\]|[^:/]+)/.exec(url)?.[1];
    const isThirdParty = host && host !== RESERVED_HOST && !(isTop && host === location.hostname);
    if (isThirdParty && !this.#called.has(host) && this.#called.size < MAX_HOSTS) {
      this.#called.add(host);
      this.#unreported.push(host);
      this.#reportSoon();
    }
  }
}
