// Finds the consent dialogs of one document, and the buttons in them.
import { meaningOf, plain } from "./labels.js";

/** @typedef {{ element: HTMLElement, meaning: import("./labels.js").Meaning, dialog: Element }} Button */

const MAX_ELEMENTS = 30000;
const MAX_LABEL = 70;
const MAX_DIALOG_TEXT = 20000;
const MAX_INLINE_TEXT = 2500;

const BUTTONS = "button, a, [role=button], input[type=button], input[type=submit], [onclick], [class*=btn i], [class*=button i]";
const FIELDS = "textarea, input:not([type]), input[type=text], input[type=email], input[type=password], input[type=tel]";
const NAVIGATES = /\blocation(\.href)?\s*=|\blocation\.(assign|replace)\b|(^|[^.\w]|window\.)open\s*\(|clicktag/i;
const NAMED_FOR_CONSENT = /cookie|consent|gdpr|rgpd|dsgvo|(^|[^a-z])cmp([^a-z]|$)/;

// A dialog is about consent if it speaks of one of these two and shows a further sign, so that neither a recipe nor a form's small print is.
const TRACKING = /cookie|consent|consens|einwillig|zustimmung|traceur|tracking/;
const PERSONAL_DATA = /personal (data|information)|(donnees|informa\w+|datos|dati) person|(personlich|personenbezogen)\w+ daten/;
const SIGNS = [
  /\b(use[sd]?|using|store|utilis\w+|utiliz\w+|usamos|usa|usiamo|verwende\w+|nutz\w+|setzen|depos\w+)\b/,
  /privacy|confidentialite|vie privee|privacidad|datenschutz|privatsphare|purposes|\bbut suivant|finali[td]|propositos|scopi|zwecke/,
  /\b(collect\w*|process\w*|traitons|procesamos|recopilamos|raccogliamo|trattiamo|verarbeite\w*|speichern)\b/,
  /partner|partenaires|socios|third.part|\btiers\b|terceros|terze parti|\bdritt/,
  /advertis|\bads\b|publici|pubblicit|anuncios|werbung|analy|statisti|estadisti|personali[sz]|personnalis/,
  /\b(services?|servicios|servizi|dienste)\b|withdraw|retirer|retirar|revoca|widerruf|necess?(ar|air)|notwendig/,
];

// "I agree" would here also state an age.
const AGE_CHECK =
  /\b(18|21)\s*(\+|years|or older|ans|anos|anni|jahre)|\b(over|least|uber) (18|21)\b|of legal age|\bmajeur|maggiorenne|volljahrig/;

/** Every element under a root, through shadow roots. @param {Element | Document} root */
export function elementsIn(root) {
  /** @type {Element[]} */
  const found = [];
  /** @type {(Element | Document | ShadowRoot)[]} */
  const roots = root instanceof Element && root.shadowRoot ? [root, root.shadowRoot] : [root];
  for (const next of roots) {
    // A dialog is nearly always first or last in its page.
    const all = [...next.querySelectorAll("*")];
    for (const element of all.length > MAX_ELEMENTS ? [...all.slice(0, MAX_ELEMENTS / 2), ...all.slice(-MAX_ELEMENTS / 2)] : all) {
      found.push(element);
      if (element.shadowRoot && found.length < 2 * MAX_ELEMENTS) {
        roots.push(element.shadowRoot);
      }
    }
  }
  return found;
}

/** @param {Element} element */
export function isShown(element) {
  const box = element.getBoundingClientRect();
  return box.width > 1 && box.height > 1 && element.checkVisibility({ visibilityProperty: true, opacityProperty: true });
}

/** The buttons of consent dialogs whose meaning is known. @returns {Button[]} */
export function consentButtons() {
  /** @type {Map<Element, boolean>} */
  const judged = new Map();
  return (mayBeAdFrame() ? [] : elementsIn(document)).flatMap((element) => {
    const meaning = element instanceof HTMLElement && element.matches(BUTTONS) ? meaningOfButton(element) : null;
    const dialog = meaning && isShown(element) ? dialogAround(element, judged) : null;
    return meaning && dialog ? [{ element: /** @type {HTMLElement} */ (element), meaning, dialog }] : [];
  });
}

/** @param {HTMLElement} element */
function meaningOfButton(element) {
  // A box around several buttons is none itself.
  if ((element.textContent ?? "").length > 10 * MAX_LABEL || element.querySelector("button, a, input") || element.matches(":disabled")) {
    return null;
  }
  const label = (element instanceof HTMLInputElement ? element.value : textOf(element)).trim() || element.ariaLabel || "";
  return label.length <= MAX_LABEL && !leadsAway(element) ? meaningOf(label) : null;
}

/** A link to another page could be anything, an ad's click URL too. @param {Element} element */
function leadsAway(element) {
  return ancestry(element).some(
    (link) =>
      (link instanceof HTMLAnchorElement && !/^(#|javascript:|$)/i.test(link.getAttribute("href") ?? "")) ||
      NAVIGATES.test(link.getAttribute("onclick") ?? ""),
  );
}

/** An ad's frame that the page wrote itself has no address to know it by. A dialog's floats over the page, and has no overlay. */
function mayBeAdFrame() {
  const boxes = window.frameElement ? ancestry(window.frameElement) : null;
  const hasOverlay = window !== top && document.querySelector("myadchoices-overlay") !== null;
  return (
    hasOverlay || (boxes !== null && (!boxes.some(floats) || boxes.some((box) => getComputedStyle(box).filter.includes("myadchoices"))))
  );
}

/** @param {Element} button @param {Map<Element, boolean>} judged */
function dialogAround(button, judged) {
  const boxes = ancestry(button).slice(1);
  return boxes.find((box, index) => {
    if (!judged.has(box)) {
      judged.set(box, isConsentDialog(box, boxes.slice(index + 1)));
    }
    return judged.get(box);
  });
}

/** @param {Element} box @param {Element[]} around */
function isConsentDialog(box, around) {
  const isNamed = NAMED_FOR_CONSENT.test(`${box.localName} ${box.id} ${box.getAttribute("class")}`.toLowerCase());
  const isWholePage = box === document.body;
  if (!(isNamed || isWholePage || floats(box)) || box === document.documentElement) {
    return false;
  }

  // A whole page that mentions cookies somewhere is no dialog, unless there is little else on it.
  const fillsFrame = isWholePage && window !== top;
  const isSetApart = !isWholePage && (isDialog(box) || (isNamed && [box, ...around].some(floats)));
  const text = plain(textOf(box, "a, button, [role=button]"));
  const signs = SIGNS.filter((sign) => sign.test(text)).length + (isNamed && !isWholePage ? 1 : 0);
  return (
    text.length <= (isSetApart || fillsFrame ? MAX_DIALOG_TEXT : MAX_INLINE_TEXT) &&
    (TRACKING.test(text) || PERSONAL_DATA.test(text)) &&
    signs >= (isWholePage && !fillsFrame ? 3 : 1) &&
    !AGE_CHECK.test(text) &&
    !elementsIn(box).some((field) => field.matches(FIELDS) && isShown(field))
  );
}

/** @param {Element} box */
const isDialog = (box) => box.matches("dialog, [role=dialog], [role=alertdialog], [aria-modal=true]");

/** @param {Element} box */
const floats = (box) => isDialog(box) || /fixed|sticky/.test(getComputedStyle(box).position);

/** The element and all around it as drawn, innermost first. @param {Element} element */
function ancestry(element) {
  const chain = [];
  for (let /** @type {Element | null} */ next = element; next;) {
    chain.push(next);
    /** @type {Node | null} */
    const parent = next.assignedSlot ?? next.parentNode;
    next =
      parent?.nodeType === 11 ? /** @type {ShadowRoot} */ (parent).host : parent?.nodeType === 1 ? /** @type {Element} */ (parent) : null;
  }
  return chain;
}

/** The text as drawn, through shadow roots and slots. @param {Node} node @param {string} [except] @returns {string} */
function textOf(node, except) {
  if (!(node instanceof Element)) {
    return node instanceof Text ? node.data : "";
  }
  if (node.matches("script, style, svg") || (except && node.matches(except)) || getComputedStyle(node).display === "none") {
    return "";
  }
  const children = node instanceof HTMLSlotElement ? node.assignedNodes({ flatten: true }) : [...(node.shadowRoot ?? node).childNodes];
  let text = "";
  for (let index = 0; index < children.length && text.length <= MAX_DIALOG_TEXT; index++) {
    text += ` ${textOf(children[index], except)}`;
  }
  return text.replace(/\s+/g, " ");
}
