// What only the page knows about a visit: moves within a single-page app, text that scripts
// rendered, and exactly which third parties this document called.
import { send, sendWhileLeaving } from "./channel.js";
import { batched, every, guarded, isTop, later, now, RESERVED_HOST } from "./platform.js";
import { pageIdKnown } from "./relatives.js";

const MAX_PAGE_TEXT = 4000;
const MAX_HOSTS = 500;
const RENDER_WAIT = 1200;
const SETTLE_WAIT = 1500;

/** @type {Set<string>} */
const calledHosts = new Set();
/** @type {string[]} */
const unreportedHosts = [];

const reportHostsSoon = batched(500, async () => {
  await pageIdKnown;
  send({ type: "hosts", hosts: unreportedHosts.splice(0) });
});

/** @param {string} url */
function noteCall(url) {
  // The browser has normalised these, and a page has hundreds: parsing each again would slow its load.
  const host = /^https?:\/\/(?:[^/@]*@)?(\[[^\]]*\]|[^:/]+)/.exec(url)?.[1];
  if (host && host !== RESERVED_HOST && !(isTop && host === location.hostname) && !calledHosts.has(host) && calledHosts.size < MAX_HOSTS) {
    calledHosts.add(host);
    unreportedHosts.push(host);
    reportHostsSoon();
  }
}

// Anchors and filters change the address without changing the page; a route in the fragment does.
function route() {
  const identifiers = [...new URLSearchParams(location.search)].filter(([name]) => /^(v|p|q|id|page|article|post)$/i.test(name));
  return location.pathname + identifiers.join() + (/^#[!/]/.test(location.hash) ? location.hash : "");
}

function describeSoon() {
  const described = route();
  const describe = guarded(() => {
    if (route() === described) {
      const content = /** @type {HTMLElement | null} */ (document.querySelector("main,article") ?? document.body);
      send({
        type: "description",
        description: { title: document.title.slice(0, 300), text: content?.innerText.slice(0, MAX_PAGE_TEXT) ?? "" },
      });
    }
  });
  later(describe, RENDER_WAIT);
}

function followNavigation() {
  let visited = { route: route(), title: document.title, entries: history.length };
  let latest = { route: visited.route, since: 0 };
  const check = guarded(() => {
    if (route() !== latest.route) {
      latest = { route: route(), since: now() };
    }

    // Maps and live searches rewrite the address all the time. Without a new history entry, it must settle and bring a new title.
    const moved = history.length !== visited.entries || (document.title !== visited.title && now() - latest.since > SETTLE_WAIT);
    if (latest.route === visited.route) {
      visited = { ...visited, title: document.title, entries: history.length };
    } else if (moved) {
      visited = { route: latest.route, title: document.title, entries: history.length };
      calledHosts.clear();
      send({ type: "navigated" });
      describeSoon();
    }
  });

  // Polling serves browsers without the Navigation API, and leaves `history` unpatched.
  /** @type {{ navigation?: EventTarget }} */ (/** @type {unknown} */ (window)).navigation?.addEventListener("currententrychange", check);
  every(check, 500);
  addEventListener("pagehide", () => sendWhileLeaving({ type: "left" }));
  addEventListener("pageshow", (event) => {
    if (event.persisted) {
      send({ type: "navigated" });
      describeSoon();
    }
  });
}

export function followVisit() {
  const onCalls = guarded((/** @type {PerformanceObserverEntryList} */ list) => list.getEntries().forEach((entry) => noteCall(entry.name)));
  new PerformanceObserver(onCalls).observe({ type: "resource", buffered: true });
  if (!isTop) {
    return;
  }
  followNavigation();
  if (document.readyState === "loading") {
    document.addEventListener("DOMContentLoaded", describeSoon);
  } else {
    describeSoon();
  }
}
