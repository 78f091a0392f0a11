// The words by which pages label ads and the ways out of them: model-written, in English, French, Spanish and Italian,
// with the commonest German ones.
import { isRoot } from "./shapes.js";

const PAID =
  "sponsored|promoted|sponsoris[e\u00e9]e?s?|promue?|patrocinad[oa]s?|promocionad[oa]s?|sponsorizzat[oaie]|promoss[oa]|gesponsert";
const PAID_THING =
  "content|post|link|result|listing|product|story|stories|article|item|tweet|pin|job|ad|video|offer|" +
  "contenu|publication|lien|r[e\u00e9]sultat|produit|annonce|offre|contenido|publicaci[o\u00f3]n|enlace|resultado|producto|art[i\u00ed]culo|anuncio|" +
  "contenut[oi]|risultat[oi]|prodott[oi]|articolo|annuncio";
const BY = "by|par|por|da|von";
const PAID_LABEL = new RegExp(
  `^((${PAID_THING})s? )?(${PAID})( (${PAID_THING})s?)?(( (${BY}):?|:) [^:?!]{2,30})?$` +
    "|^(paid (post|content|partnership)|advertorial|publi-?reportage|publirreportaje|publiredazionale)( (by|with) [^:?!]{2,30})?$",
  "i",
);

// These also head empty slots, and some of them mean a classified listing.
const AD_WORD =
  "ads?|advertisements?|publicit[e\u00e9]|annonces?|publicidad|anuncios?|pubblicit[a\u00e0]|annunci|annuncio|anzeigen?|werbung";
const AD_LABEL = new RegExp(`^(${AD_WORD})$`, "i");
const SLOT_LABEL = new RegExp(`^(${AD_WORD}|advertising|adchoices)(( (${BY}|de|di))? [\\w.]+| ?\\W .{0,40}| continues? .{0,20})?$`, "i");

/** Matches any text that holds a label, and little else. It is quick enough to run over a whole page. */
export const MAY_HOLD_LABEL =
  /[Ss]ponsor|SPONSOR|[Pp]rom(?:oted|u|ocionad|oss)|PROM|atrocinad|ATROCINAD|Publi|PUBB?LI|Pubblicit|Ann?[ou]nc|ANN?[OU]NC|Anzeige|ANZEIGE|Werbung|Advert|Paid|PAID|Ad(?![a-z])|AD/;

const EXIT = new RegExp(
  "^([x\\u00d7\\u2715\\u2716\\u2573]|(close|skip|dismiss|no,? thanks|continue to|fermer|passer|ignorer|non,? merci|continuer vers|" +
    "cerrar|saltar|omitir|no,? gracias|continuar al?|chiudi|salta|ignora|no,? grazie|continua al|schlie(ss|\\u00df)en|\\u00fcberspringen)" +
    "( (this|the|ad|ads|advert|advertisement|video|in|now|button|site|website|page|article|content|window|la|le|el|il|l'annonce|l'annuncio|" +
    "pub|publicit.|publicidad|pubblicit.|anuncio|annuncio|sitio|sito|dans|en|tra|seconds?|s|\\d+s?|x))*)$",
  "i",
);

/**
 * Without spaces and ornaments at its ends.
 * @param {string} text
 */
function bare(text) {
  return text.replace(/\s+/g, " ").replace(/^[^\p{L}\d]+|[^\p{L}\d]+$/gu, "");
}

/**
 * "paid" says that an item was paid for. "ad" is a bare word for advertising, which needs more to go on.
 * @param {string} text
 * @returns {"paid" | "ad" | null}
 */
export function labelKindOf(text) {
  if (text.length > 200) {
    return null;
  }
  const parts = text.split(/[|\u00b7\u2022]|\s[-\u2013\u2014]\s/).map(bare);
  if (parts.some((part) => part.length > 50) || parts.filter(Boolean).length > 3) {
    return null;
  }

  // A sponsor has a name, which "Sponsored by nobody" lacks.
  const isPaid = (/** @type {string} */ part) => PAID_LABEL.test(part) && !new RegExp(`( (${BY})|:) \\p{Ll}+( |$)`, "u").test(part);
  return parts.some(isPaid) ? "paid" : parts.some((part) => AD_LABEL.test(part)) ? "ad" : null;
}

/**
 * "Advertisement", "Ads by Google" and their like, which say where an ad is and are none.
 * @param {string} text
 */
export function isOnlyLabel(text) {
  return text.length <= 80 && (labelKindOf(text) !== null || SLOT_LABEL.test(bare(text)));
}

/** @param {string} text */
export function isExitWord(text) {
  return text.length <= 60 && (EXIT.test(text.trim()) || EXIT.test(bare(text)));
}

/** @param {Element} element */
export function wordsOf(element) {
  const shown = isRoot(element) ? element.ownerDocument.body : /** @type {HTMLElement} */ (element);
  return shown?.innerText?.trim() ?? "";
}

/**
 * @param {Node} tree
 * @param {number} most
 */
export function* textNodesIn(tree, most) {
  const walker = (tree.ownerDocument ?? document).createTreeWalker(tree, 4);
  for (let count = 0; count < most && walker.nextNode(); count++) {
    yield /** @type {Text} */ (walker.currentNode);
  }
}
