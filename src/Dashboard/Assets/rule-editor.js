// Adds a search box to the topic picker, and previews the rule as it is typed.

const TYPING_PAUSE_MS = 200;

const form = /** @type {HTMLFormElement} */ (document.getElementById("rule"));
const search = /** @type {HTMLInputElement} */ (document.getElementById("topic-search"));
const preview = /** @type {HTMLElement} */ (document.getElementById("preview"));

function filterTopics() {
  const wanted = search.value.trim().toLowerCase();
  for (const group of form.querySelectorAll("details")) {
    const labels = [...group.querySelectorAll("label")];
    labels.forEach((label) => (label.hidden = !label.querySelector("input")?.dataset.words?.toLowerCase().includes(wanted)));
    group.hidden = labels.every((label) => label.hidden);
    group.open = wanted !== "" || group.querySelector(":checked") !== null;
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
  if (event.target === search) {
    filterTopics();
  } else {
    clearTimeout(typingTimer);
    typingTimer = window.setTimeout(updatePreview, TYPING_PAUSE_MS);
  }
});

// Enter in the search box would save the rule.
search.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
search.hidden = false;
document.getElementById("preview-button")?.remove();
