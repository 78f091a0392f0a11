// Adds a search box to the topic picker, and previews the rule as it is typed.
import { searchAsTyped } from "./topic-search.js";

const TYPING_PAUSE_MS = 200;

const form = /** @type {HTMLFormElement} */ (document.getElementById("rule"));
const search = /** @type {HTMLInputElement} */ (document.getElementById("topic-search"));
const preview = /** @type {HTMLElement} */ (document.getElementById("preview"));
const status = /** @type {HTMLElement} */ (document.getElementById("topic-status"));

/**
 * Names are matched at once, and the service adds the topics that the words mean.
 * @param {string} words
 * @param {import("./topic-search.js").Found | null} found
 */
function filterTopics(words, found) {
  const fits = (/** @type {HTMLInputElement | null} */ box) =>
    box !== null && (found?.topics.includes(box.value) || box.dataset.words?.toLowerCase().includes(words.toLowerCase()));
  const groups = [...form.querySelectorAll("details")];
  for (const group of groups) {
    const labels = [...group.querySelectorAll("label")];
    labels.forEach((label) => (label.hidden = !fits(label.querySelector("input"))));
    group.hidden = labels.every((label) => label.hidden);
    group.open = words !== "" || group.querySelector(":checked") !== null;
  }

  const subjects = (found?.subjects ?? []).map((id) => form.querySelector(`[name=subject][value="${id}"]`)?.parentElement?.textContent);
  if (subjects.length > 0) {
    status.textContent = `Tick ${subjects.join(" or ")} under Subjects instead to catch such ads under any topic.`;
  } else if (groups.every((group) => group.hidden)) {
    status.textContent = found ? `No topic fits "${words}". Put it under "About, in your own words" instead.` : "Searching…";
  } else {
    status.textContent = "";
  }
}

let latestRequest = 0;

async function updatePreview() {
  const request = ++latestRequest;
  const response = await fetch("/policy/rule/preview", { method: "POST", body: new FormData(form) });
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("preview");
  if (fresh !== null && request === latestRequest) {
    preview.replaceChildren(...fresh.childNodes);
  }
}

let typingTimer = 0;

form.addEventListener("input", (event) => {
  if (event.target !== search) {
    clearTimeout(typingTimer);
    typingTimer = window.setTimeout(updatePreview, TYPING_PAUSE_MS);
  }
});

searchAsTyped(search, filterTopics);
search.hidden = false;
document.getElementById("preview-button")?.remove();
