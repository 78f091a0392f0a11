// Keeps the parts of a page that are marked data-live up to date. Every page works without it.

const INTERVAL_MS = 2000;

/** The stamp of what the page shows; the server's changes whenever its data does. */
let shownStamp = document.body.dataset.stamp;

/**
 * Replacing a part would take away the person's place in it.
 * @param {Element} part
 */
function isInUse(part) {
  const selection = getSelection();
  return part.querySelector(":focus-visible") !== null || (selection?.isCollapsed === false && selection.containsNode(part, true));
}

/** @param {string} address */
async function fetchText(address) {
  const response = await fetch(address);
  if (response.status === 401) {
    location.reload();
  }
  return response.text();
}

async function update() {
  if ((await fetchText("/stamp")) === shownStamp) {
    return;
  }
  const fresh = new DOMParser().parseFromString(await fetchText(location.href), "text/html");
  if (fresh.title !== document.title) {
    location.reload();
    return;
  }

  let isComplete = true;
  for (const part of document.querySelectorAll("[data-live]")) {
    const next = fresh.getElementById(part.id);
    // Rows move as ads arrive, so the words of a masked ad are known by their id and not by their place.
    const wasOpen = new Set([...part.querySelectorAll("details")].flatMap((details, index) => (details.open ? [details.id || index] : [])));
    next?.querySelectorAll("details").forEach((details, index) => (details.open = wasOpen.has(details.id || index)));
    if (next === null || next.isEqualNode(part)) {
      continue;
    }
    if (isInUse(part)) {
      isComplete = false;
    } else {
      part.replaceWith(next);
    }
  }
  if (isComplete) {
    shownStamp = fresh.body.dataset.stamp;
  }
}

async function poll() {
  const offline = /** @type {HTMLElement} */ (document.getElementById("offline"));
  if (!document.hidden && localStorage.getItem("live") !== "off") {
    try {
      await update();
      offline.hidden = true;
    } catch {
      offline.hidden = false;
    }
  }
  setTimeout(poll, INTERVAL_MS);
}

// A notice is shown once: a reload should not repeat it.
const address = new URL(location.href);
if (address.searchParams.has("notice")) {
  address.searchParams.delete("notice");
  history.replaceState(null, "", address);
}

// Back brings a page with whatever was last typed into its search, which its list does not answer.
addEventListener("pageshow", (event) => {
  if (event.persisted) {
    /** @type {HTMLFormElement | null} */ (document.querySelector("form[role=search]"))?.reset();
  }
});

if (shownStamp !== undefined) {
  setTimeout(poll, INTERVAL_MS);
}
