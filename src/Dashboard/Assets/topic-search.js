// Asks the service which topics and subjects some everyday words lead to.

const TYPING_PAUSE_MS = 200;

/** @typedef {{ topics: string[], subjects: string[] }} Found Ids, best first. */

/**
 * @param {HTMLInputElement} box
 * @param {(words: string, found: Found | null) => void} show Called at once with no answer, then with the service's.
 */
export function searchAsTyped(box, show) {
  let timer = 0;
  box.addEventListener("input", () => {
    const words = box.value.trim();
    clearTimeout(timer);
    show(words, null);
    if (words !== "") {
      timer = window.setTimeout(async () => {
        const found = await (await fetch(`/topics/search?words=${encodeURIComponent(words)}`)).json();
        if (box.value.trim() === words) {
          show(words, found);
        }
      }, TYPING_PAUSE_MS);
    }
  });

  // Enter would send the form around the box.
  box.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
}
