// Starts the script, and decides when to look for ads again.
import { claimedFramesIn, findAds } from "./finder.js";
import { holdSuspect, releaseSuspects } from "./holds.js";
import { batched, beforePaint, every, guarded, isTop, NativeResizeObserver, OWN_COPY } from "./platform.js";
import { ask, factsOfLink, forgetUnusedLinks, knowledge } from "./questions.js";
import { askWhichPage, claimOf, family, tellParent } from "./relatives.js";
import { placeOverlays, sightings, updateSightings } from "./sightings.js";
import { slotsMayHaveChanged } from "./slots.js";
import { followVisit } from "./visits.js";
import { dropDeadNodes, enter, scene, watch, watchLateShadowRoots } from "./watcher.js";

const IDLE_SCAN_GAP = 500;

/** @type {WeakSet<Element>} */
const sizeWatched = new WeakSet();
let placementDue = false;

function claimFrame() {
  const inner = claimedFramesIn(document.documentElement).map(claimOf);
  const own = [...sightings].map(({ links }) => (links.some((link) => link.landing) ? "ad-with-landing" : "ad"));
  const claims = [...inner, ...own];
  if (!family.coveredByParent && (claims.length > 0 || knowledge.listed)) {
    tellParent(claims.includes("ad-with-landing") ? "ad-with-landing" : claims.length > 0 ? "ad" : "empty");
  }
}

const scan = guarded(() => {
  try {
    dropDeadNodes();
    scene.frames.forEach((_, frame) => enter(frame));
    updateSightings(findAds());
    if (!isTop && document.documentElement) {
      claimFrame();
    }
    forgetUnusedLinks(() => [...scene.links].map((link) => link.href));
    watchSizesSoon();
  } finally {
    if (!knowledge.asking) {
      releaseSuspects();
    }
  }
});

// Layout is due before a paint anyway, so looking then costs the page least.
let scanDue = false;
function scanBeforePaint() {
  if (document.hidden) {
    scanSoon();
  } else if (!scanDue) {
    scanDue = true;
    scanSoon();
    beforePaint(() => {
      scanDue = false;
      scan();
    });
  }
}

// Browsers paint nothing in hidden tabs and off-screen frames, so a timer backs that up.
const scanSoon = batched(200, scan);

const placeBeforePaint = guarded(() => {
  if (sightings.size > 0 && !placementDue) {
    placementDue = true;
    beforePaint(
      guarded(() => {
        placementDue = false;
        placeOverlays();
      }),
    );
  }
});

// A hidden ad that is given a size must be covered before that paint.
const sizes = new NativeResizeObserver(scan);

// Observing from inside the observer's own callback would raise an error in the page.
const watchSizesSoon = batched(0, () => {
  const adLinks = [...scene.links].filter((link) => factsOfLink(link.href)?.ad);
  const frames = [...scene.frames.keys()].filter((frame) => frame.srcdoc || frame.contentDocument);
  for (const element of [...adLinks.map((link) => link.parentElement), ...frames, ...[...sightings].map((sighting) => sighting.element)]) {
    if (element && !sizeWatched.has(element)) {
      sizeWatched.add(element);
      sizes.observe(element);
    }
  }
});

function followLayout() {
  addEventListener("resize", scanBeforePaint);
  for (const type of ["scroll", "pointerover", "transitionend"]) {
    addEventListener(type, placeBeforePaint, { capture: true, passive: true });
  }
}

const start = guarded(() => {
  knowledge.onAnswer = scan;
  family.onChange = scanBeforePaint;
  scene.onChange = (urgent) => {
    placeBeforePaint();
    if (urgent) {
      scanBeforePaint();
    }
  };

  if (!isTop) {
    holdSuspect(document.documentElement);
  }
  watch(document);
  askWhichPage();
  ask();
  followVisit();
  followLayout();

  let scannedVersion = -1;
  every(() => {
    // `document.open()` drops listeners, and adding one twice does nothing.
    followLayout();
    watchLateShadowRoots();
    if (!document.hidden && (scannedVersion !== scene.version || slotsMayHaveChanged() || sightings.size > 0 || scene.frames.size > 0)) {
      scannedVersion = scene.version;
      scan();
    }
  }, IDLE_SCAN_GAP);
});

// Frameworks that take over server-rendered markup must not find an element that they did not write.
document.currentScript?.remove();
if (!(OWN_COPY in document)) {
  Object.defineProperty(document, OWN_COPY, { value: true });
  if (/** @type {{ prerendering?: boolean }} */ (document).prerendering) {
    document.addEventListener("prerenderingchange", start);
  } else {
    start();
  }
}
