// What this browser remembers: the theme, and whether pages update themselves. Runs before the first paint.

function applyTheme() {
  document.documentElement.dataset.theme = localStorage.getItem("theme") ?? "system";
}

applyTheme();

addEventListener("DOMContentLoaded", () => {
  for (const select of /** @type {NodeListOf<HTMLSelectElement>} */ (document.querySelectorAll("select[data-preference]"))) {
    select.value = localStorage.getItem(select.name) ?? select.value;
    select.addEventListener("change", () => {
      localStorage.setItem(select.name, select.value);
      applyTheme();
    });
  }
});
