// What this browser remembers: the theme, and whether pages update themselves. Runs before the first paint.

function applyTheme() {
  document.documentElement.dataset.theme = localStorage.getItem("theme") ?? "system";
}

applyTheme();

// The answer to a first click can arrive before the second, which would then press whichever button has moved under the pointer.
addEventListener("click", (event) => {
  if (event.detail > 1 && event.target instanceof Element && event.target.closest("button")) {
    event.preventDefault();
  }
});

addEventListener("DOMContentLoaded", () => {
  for (const select of /** @type {NodeListOf<HTMLSelectElement>} */ (document.querySelectorAll("select[data-preference]"))) {
    select.value = localStorage.getItem(select.name) ?? select.value;
    select.addEventListener("change", () => {
      localStorage.setItem(select.name, select.value);
      applyTheme();
    });
  }
});
