// Narrows a list of topics to those that fit the words typed beside it, and chooses the best.
import { searchAsTyped } from "./topic-search.js";

for (const field of document.querySelectorAll("[data-topic-field]")) {
  const box = /** @type {HTMLInputElement} */ (field.querySelector("input"));
  const select = /** @type {HTMLSelectElement} */ (field.querySelector("select"));
  const status = /** @type {HTMLElement} */ (field.querySelector("[role=status]"));
  const everything = [...select.children];
  const options = new Map([...select.options].map((option) => [option.value, option]));

  searchAsTyped(box, (words, found) => {
    if (words !== "" && found === null) {
      return;
    }
    const chosen = select.value;
    const matches = (found?.topics ?? []).flatMap((id) => options.get(id)?.cloneNode(true) ?? []);
    select.replaceChildren(...(matches.length > 0 ? matches : everything));
    select.value = matches.length > 0 ? (found?.topics[0] ?? "") : chosen;
    const count = matches.length === 1 ? "1 topic fits." : `${matches.length} topics fit, the best first.`;
    status.textContent = words === "" ? "" : matches.length > 0 ? count : `No topic fits "${words}". Try another word.`;
  });
  box.closest("label")?.removeAttribute("hidden");
}
