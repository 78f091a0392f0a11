// All that a frame gets at first. Most frames sync cookies and are never seen, so this reports the hosts
// that the frame calls, and fetches the whole script only once the frame is big enough to show an ad.
import { builtIns } from "./builtins.js";
import { Channel } from "./channel.js";
import { Suspects } from "./holds.js";
import { CalledHosts } from "./hosts.js";
import { guarded, LEAST_HEIGHT, LEAST_WIDTH, listen, OWN_COPY, RESERVED_HOST } from "./platform.js";
import { Relatives } from "./relatives.js";
import { followShadowRoots } from "./shadows.js";

const MAX_KEPT = 500;

function startSmall() {
  const relatives = new Relatives();
  const hosts = new CalledHosts(new Channel(relatives));
  const suspects = new Suspects();
  const size = window.matchMedia(`(min-width:${LEAST_WIDTH}px) and (min-height:${LEAST_HEIGHT}px)`);
  /** @type {ShadowRoot[]} */
  const shadowRoots = [];
  /** @type {MessageEvent[]} */
  const notes = [];
  /** @type {"small" | "fetching" | "over"} */
  let state = "small";
  /** @type {(root: ShadowRoot) => unknown} */
  let onShadowRoot = (root) => shadowRoots.length < MAX_KEPT && shadowRoots.push(root);

  const onNote = guarded((/** @type {MessageEvent} */ event) => {
    if (state !== "over") {
      relatives.onNote(event);
      if (event.cancelBubble && notes.length < MAX_KEPT) {
        notes.push(event);
      }
    }
  });

  function fetchWhole() {
    state = "fetching";
    const script = document.createElement("script");
    const stop = (/** @type {typeof onShadowRoot} */ successor) => {
      [state, onShadowRoot] = ["over", successor];
      rewrites.disconnect();
      hosts.stop();
      suspects.release();
    };
    const giveUp = () => {
      relatives.tellParent(null);
      rewrites.disconnect();
      suspects.release();
    };
    Object.assign(script, { handover: { builtIns, shadowRoots, notes, stop }, referrerPolicy: "no-referrer" });
    script.src = `https://${RESERVED_HOST}/script`;
    script.onerror = giveUp;
    document.documentElement.append(script);
    script.remove();
  }

  const check = guarded(() => {
    listen(window, "message", onNote);

    // A frame off the screen is not told of its size until it is painted, and would then keep the person waiting.
    listen(window, "DOMContentLoaded", check);
    if (state === "small" && size.matches && document.documentElement) {
      fetchWhole();
    }
    if (state === "fetching") {
      suspects.hold(document.documentElement);
    }
  });

  // `document.open()` replaces the root element, and drops the listeners of the window but not of a media query.
  const rewrites = new MutationObserver(check);
  rewrites.observe(document, { childList: true });
  size.onchange = check;
  followShadowRoots(window, (root) => onShadowRoot(root));
  hosts.start();
  relatives.tellParent("plain");
  check();
}

document.currentScript?.remove();
if (!(OWN_COPY in document)) {
  Object.defineProperty(document, OWN_COPY, { value: true });
  guarded(startSmall)();
}
