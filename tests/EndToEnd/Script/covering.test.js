import { clipPathOf } from "../../../src/Engine/Script/box.js";
import { exitsIn } from "../../../src/Engine/Script/exits.js";
import { filterTargetOf } from "../../../src/Engine/Script/filter.js";
import { intrudersOn, neighboursOf } from "../../../src/Engine/Script/layers.js";
import { followShadowRoots } from "../../../src/Engine/Script/shadows.js";
import { screensAway } from "../../../src/Engine/Script/shapes.js";
import { same, show, test } from "./runner.js";

const ad = (inside = "", style = "") => `<div id=it style="width:300px;height:250px;${style}">${inside}</div>`;
const box = (attributes, style = "") => `<div ${attributes} style="width:30px;height:20px;${style}"></div>`;

test("no filter goes where it would move a positioned part", () => {
  const takesFilter = (html) => filterTargetOf(show(html)) !== null;
  same(takesFilter(ad(box("", "position:absolute"), "position:relative")), true);
  same(takesFilter(ad(box("", "position:absolute"))), false);
  same(takesFilter(ad(box("", "position:fixed"), "position:relative")), false);
});

test("a link that only wraps a picture has the filter on the picture", () => {
  same(filterTargetOf(show("<a id=it><canvas></canvas></a>")).localName, "canvas");
});

test("a way out is small and on show", () => {
  const widths = (inside) => exitsIn(show(ad(inside))).map((exit) => exit.width);
  same(widths(box("aria-label=Fermer") + box("class=adCloseButton") + box("class=disclosure")), [30, 30]);
  same(widths(box("class=close", "opacity:0") + box("class=close", "width:290px;height:200px")), []);
});

test("a menu is above an ad by its z-index, or by its position alone", () => {
  const intruders = (menu, style) => {
    const it = show(box("", menu) + ad("", style));
    return intrudersOn(it, it.getBoundingClientRect(), neighboursOf(it)).map((intruder) => intruder.onlyByPosition);
  };
  same(intruders("position:fixed"), [true]);
  same(intruders("position:fixed;z-index:2"), [false]);
  same([intruders("position:fixed", "position:relative"), intruders("position:fixed;z-index:-1"), intruders("")], [[], [], []]);
});

test("an opening within another does not close it", () => {
  const [whole, menu] = [new DOMRect(10, 10, 100, 100), new DOMRect(20, 20, 50, 50)];
  same(clipPathOf(whole, [new DOMRect(25, 25, 5, 5), menu]), clipPathOf(whole, [menu]));
  same([clipPathOf(whole, [menu]).includes("M10 10h50v50"), clipPathOf(whole, [new DOMRect(500, 0, 5, 5)])], [true, "none"]);
});

test("distance is counted in screens", () => {
  const away = (style) => String(screensAway(show(ad("", style))));
  same([away(""), away("margin-top:300vh"), away("display:none")], ["0", "2", "Infinity"]);
});

test("a closed shadow root is seen, and stays closed to the page", () => {
  const seen = [];
  followShadowRoots(window, (root) => seen.push(root));
  const host = show(ad());
  same([host.attachShadow({ mode: "closed" }) === seen[0], host.shadowRoot, host.attachShadow.name], [true, null, "attachShadow"]);
});
