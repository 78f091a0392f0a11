// Paints a skin's overlay as further layers of the background that the skin is.
import { restyle } from "./platform.js";
import { areaOf, boxOf, firstElementsOf, viewportOf } from "./shapes.js";

const LAYERED = ["Image", "Size", "Position", "Repeat", "Attachment", "Origin", "Clip"];
const MAX_COLUMN_PARTS = 60;

/**
 * The column of content between the skin's two sides.
 * @param {Element} bearer
 */
function columnIn(bearer) {
  const widest = viewportOf(document).width * 0.95;
  const isColumn = (/** @type {Element} */ part) => boxOf(part).width < widest && !/fixed|absolute/.test(getComputedStyle(part).position);
  const parts = [
    ...firstElementsOf(bearer.localName === "html" ? document.body : bearer, MAX_COLUMN_PARTS),
    ...bearer.querySelectorAll("main"),
  ];
  return parts.filter((part) => part.textContent?.trim() && isColumn(part)).sort((one, other) => areaOf(other) - areaOf(one))[0];
}

export class BackdropMount {
  /** @type {Set<string>} */
  #pictures = new Set();
  /** @type {Animation | null} */
  #animation = null;
  #isShown = true;
  /** @type {string[][]} The size, position and attachment of each area to cover. */
  #areas = [];
  #summary = "";

  /** @param {Element} target */
  constructor(target) {
    this.target = target;
  }

  /** @param {string} url */
  add(url) {
    this.#pictures.add(url);
    this.#draw();
    return Object.assign(document.createElement("img"), { src: url });
  }

  /** @param {string} url */
  drop(url) {
    this.#pictures.delete(url);
    this.#draw();
  }

  /** @param {boolean} isShown */
  show(isShown) {
    this.#isShown = isShown;
    this.#draw();
  }

  // Text with no background of its own could not be read on a mask, so then only the skin around it is covered.
  fit() {
    const column = columnIn(this.target);
    const [box, view] = [column && boxOf(column), viewportOf(document)];
    const isOpaque = column && column !== document.body && getComputedStyle(column).backgroundColor.startsWith("rgb(");
    const areas = isOpaque
      ? [["100% 100%", "0 0", "fixed"]]
      : [
          [`${Math.max(0, box?.left ?? 0)}px 100%`, "0 0", "fixed"],
          [`${Math.max(0, view.width - (box?.right ?? view.width))}px 100%`, "100% 0", "fixed"],
          [`100% ${Math.round(Math.max(0, (box?.top ?? 0) - document.documentElement.getBoundingClientRect().top))}px`, "0 0", "scroll"],
        ];
    // The page's own layers are copied under ours, so a change of them must be copied too.
    const summary = [areas, this.target.getAttribute("style"), this.target.className, document.documentElement.className].join();
    if (summary !== this.#summary) {
      [this.#areas, this.#summary] = [areas, summary];
      this.#draw();
    }
  }

  follow() {}

  rest() {}

  remove() {
    this.#animation?.cancel();
  }

  #draw() {
    this.#animation?.cancel();
    const urls = this.#isShown ? [...this.#pictures].reverse() : [];
    const layers = urls.flatMap((url) =>
      this.#areas.map(([size, position, attachment]) => [
        `url("${url}")`,
        size,
        position,
        "no-repeat",
        attachment,
        "border-box",
        "border-box",
      ]),
    );
    const own = /** @type {Record<string, string>} */ (/** @type {unknown} */ (getComputedStyle(this.target)));
    const styles = LAYERED.map((name, index) => [
      `background${name}`,
      [...layers.map((layer) => layer[index]), own[`background${name}`]].join(),
    ]);
    this.#animation = layers.length > 0 ? restyle(this.target, Object.fromEntries(styles)) : null;

    // Reading a style starts the request now, so that the image which watches it shares it.
    own.backgroundImage;
  }
}
