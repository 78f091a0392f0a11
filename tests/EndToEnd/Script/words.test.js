import { clickUrlOf, urlsInMarkup, wraps } from "../../../src/Engine/Script/clicks.js";
import { isInProse } from "../../../src/Engine/Script/prose.js";
import { openingWordsOf, routeOf } from "../../../src/Engine/Script/visits.js";
import { isExitWord, isOnlyLabel, labelKindOf, MAY_HOLD_LABEL } from "../../../src/Engine/Script/words.js";
import { same, show, test } from "./runner.js";

const PAID = [
  "Sponsored",
  "PROMOTED",
  " Sponsored by Acme ",
  "Acme · Sponsored",
  "Paid post",
  "Contenu sponsorisé",
  "Sponsorisée",
  "Promu",
];
PAID.push("Patrocinado", "Publicación promocionada", "Sponsorizzato", "Contenuti sponsorizzati", "Sponsored:", "[Sponsored]");
const BARE = ["Ad", "AD", "Publicité", "Anuncio", "Pubblicità", "Advertisement"];

test("labels are known in four languages, and the quick search misses none", () => {
  PAID.forEach((text) => same([labelKindOf(text), MAY_HOLD_LABEL.test(text)], ["paid", true], text));
  BARE.forEach((text) => same([labelKindOf(text), MAY_HOLD_LABEL.test(text)], ["ad", true], text));
});

test("a headline that holds the word is no label", () => {
  const headlines = ["Sponsored walk raises millions", "Sponsored by nobody", "Leeds promoted", "Promoted to captain", "Adam", ""];
  headlines.forEach((text) => same(labelKindOf(text), null, text));
});

test("what heads a slot is no ad, and an ad's own words are no label", () => {
  ["Ads by Google", "Advertisement - scroll to continue", "Annunci Google"].forEach((text) => same(isOnlyLabel(text), true, text));
  ["Advertising jobs in the city", "Buy insulin"].forEach((text) => same(isOnlyLabel(text), false, text));
});

test("a way out is a few set words", () => {
  ["×", "Close", "Skip ad ▸", "Skip in 5s", "Passer l'annonce", "Cerrar", "No, grazie"].forEach((text) =>
    same(isExitWord(text), true, text),
  );
  ["Close to you", "Skip the queue", "Xylophone"].forEach((text) => same(isExitWord(text), false, text));
});

test("a click's address is read from a link, a handler or a data attribute", () => {
  const markups = [`<a id=it href="https://n.test/c">`, `<b id=it onclick="open('https://n.test/c')">`, `<i id=it data-href="//n.test/c">`];
  markups.push(`<a id=it href="javascript:go('https://n.test/c')">`);
  markups.forEach((html) => same(clickUrlOf(show(html)), "https://n.test/c", html));
});

test("a link to the page's own host counts only if it names advertising", () => {
  same(clickUrlOf(show(`<a id=it href="/aclk?adurl=x">`)), "https://paper.test/aclk?adurl=x");
  ["/click?url=https://b.test", "/roads/click", "https://paper.test/news", "mailto:a@b.test", "//["].forEach((href) =>
    same(clickUrlOf(show(`<a id=it href="${href}">`)), "", href),
  );
});

test("scripted clicks are read from markup", () => {
  const html = `<script>var clickTag = "https:\\/\\/n.test\\/a?b&amp;c"</script><a href="https://n.test/d">`;
  same([urlsInMarkup(html, false), urlsInMarkup(html, true).length], [["https://n.test/a?b&c"], 2]);
});

test("a counter wraps the address that it passes on to", () => {
  const counter = "https://n.test/c?to=https%3A%2F%2Fshop.test%2Foffer";
  same([wraps(counter, "https://shop.test/offer?utm=1"), wraps(counter, "https://shop.test/other")], [true, false]);
});

test("a link is prose when words run on beside it", () => {
  same(isInProse(show(`<p>We like <b><a id=it>this</a></b></p>`)), true);
  same(isInProse(show(`<p>Sponsored: <a id=it>this</a></p>`)), false);
  same(isInProse(show(`<p>Some words <a id=it style="display:block;height:90px"></a></p>`)), false);
  same(isInProse(show(`<p><a>One</a> | <a id=it>Two</a></p>`)), false);
});

test("a route leaves out anchors and filters", () => {
  const [plain, filtered, next] = ["/a?id=1", "/a?id=1&sort=up#top", "/a?id=2"].map((path) => routeOf(new URL(path, location)));
  same([plain === filtered, plain === next], [true, false]);
});

test("a page is described by words that are shown", () => {
  same(openingWordsOf(show(`<main id=it><style>p{}</style><p>One\n two</p><p hidden>No</p><p>three</main>`)), "One two three");
});
