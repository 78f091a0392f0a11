import { Clues } from "../../../src/Engine/Script/clues.js";
import { evidenceOf } from "../../../src/Engine/Script/evidence.js";
import { merge } from "../../../src/Engine/Script/merging.js";
import { Slots } from "../../../src/Engine/Script/slots.js";
import { labelsIn, readLabel } from "../../../src/Engine/Script/sponsored.js";
import { Videos } from "../../../src/Engine/Script/videos.js";
import { same, show, test } from "./runner.js";

const link = (url) => ({ anchor: null, url, landing: null, target: url });
const finding = (kind, id, ...urls) => ({ kind, element: document.getElementById(id), links: urls.map(link) });
const merged = (...findings) =>
  [...merge(findings, [], {}).values()].map(({ kind, element, links }) => `${kind} ${element.id} ${links.length}`);

test("only the clues near a change are read again", () => {
  show("<div id=one><p id=inner></div><div id=two></div><div id=other></div>");
  const clues = new Clues();
  const readAll = (read = []) => (
    clues.read(
      "link",
      (node) => (read.push(node.id), {}),
      () => 0,
    ),
    read
  );
  ["one", "two"].forEach((id) => clues.add("link", document.getElementById(id)));
  same(readAll(), ["one", "two"]);
  ["inner", "other"].forEach((id) => clues.touch(document.getElementById(id)));
  same([readAll(), readAll()], [["one"], []]);
});

test("the outer of two ads stands for both, but a slot gives way", () => {
  show("<div id=outer><div id=one></div><div id=two></div></div>");
  const inner = [finding("link", "one", "https://a.test/"), finding("link", "two", "https://b.test/")];
  same(merged(finding("frame", "outer"), ...inner), ["frame outer 2"]);
  same(merged(finding("slot", "outer"), ...inner), ["link one 1", "link two 1"]);
  same(merged(finding("skin", "outer"), inner[0]), ["skin outer 0", "link one 1"]);
});

test("a label over one ad company's link widens that ad, and over several is dropped", () => {
  show("<div id=outer><div id=one></div><div id=two></div></div>");
  const [label, first] = [finding("sponsored", "outer", "https://paper.test/go"), finding("link", "one", "https://a.test/")];
  same(merged(label, first), ["link outer 1"]);
  same(merged(label, first, finding("link", "two", "https://b.test/")), ["link one 1", "link two 1"]);
});

test("a slot is known by a rule that arrives later, and only around what was considered", () => {
  const picture = show("<div class='ad wide'><img id=it></div><div class=ad id=empty></div>");
  const [tokens, found] = [[], []];
  const slots = new Slots({ noteToken: (token) => tokens.push(token) });
  slots.onSlot = (slot) => found.push(slot.className);
  slots.consider(picture);
  slots.read();
  slots.learn([".ad", ":::broken"]);
  same([tokens, found, slots.around(picture) === picture.parentElement], [["#it", ".ad", ".wide"], ["ad wide"], true]);
});

test("a label takes its own item, and one that heads or parts a list takes none", () => {
  const items = () => labelsIn(document.body).map((label) => readLabel(label)?.finding?.element.id ?? null);
  const story = (number) => `<div><a href=/${number}>A story that has a long headline</a></div>`;
  show(`<div>${story(1)}<div id=paid><div><span>Sponsored</span></div><a href=/go>An offer that has a long headline</a></div></div>`);
  same(items(), ["paid"]);
  show(`<div>${story(1)}<div>Sponsored</div>${story(2)}</div>`);
  same(items(), [null]);
});

test("a sighting has the largest pictures first, no pixels, and the alt text", () => {
  const picture = (name, side) => `<img src="https://a.test/${name}" alt="${name}" style="display:block;width:${side}px;height:${side}px">`;
  const element = show(`<div id=it>${picture("small", 50)}${picture("pixel", 1)}
    <div style="height:90px;background:url(https://a.test/ground)"></div><video poster="https://a.test/poster" width=80 height=80></video></div>`);
  const { pictures, text } = evidenceOf({ kind: "link", element, links: [] });
  same([pictures.map((url) => url.split("/").pop()), text], [["ground", "poster", "small"], "small pixel"]);
});

test("a skin's sighting holds nothing of the page", () => {
  const { html, text } = evidenceOf({ kind: "skin", element: show("<div id=it>A private letter</div>"), links: [] });
  same([html, text], ["", ""]);
});

test("an ad starts muted, stays as the person sets it, and gives the programme its sound back", () => {
  const video = show("<video id=it src='https://a.test/ad' width=200 height=100></video>");
  const videos = new Videos({ mutes: true, isAd: (_, url) => url.endsWith("ad"), doubtVideo() {} });
  const mutedFor = (name) => {
    video.src = `https://a.test/${name}`;
    videos.note(video);
    videos.muteAmong(new Set(videos.read(video) ? [video] : []));
    return video.muted;
  };
  same([mutedFor("ad"), mutedFor("second-ad"), mutedFor("film"), mutedFor("ad")], [true, true, false, true]);
  video.muted = false;
  same(mutedFor("ad"), false);
});
