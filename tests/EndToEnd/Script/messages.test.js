import { Channel } from "../../../src/Engine/Script/channel.js";
import { CalledHosts } from "../../../src/Engine/Script/hosts.js";
import { toJson } from "../../../src/Engine/Script/json.js";
import { Questions } from "../../../src/Engine/Script/questions.js";
import { Schedule, TURNS } from "../../../src/Engine/Script/schedule.js";
import { same, test, until } from "./runner.js";

/** A channel to a stand-in for the proxy, which keeps what it is sent. */
function channelTo(answer) {
  const sent = [];
  const carry = async (body) => (sent.push(JSON.parse(body)), JSON.stringify(await answer(sent.at(-1))));
  return { sent, channel: new Channel({ pageId: "page", askWhichPage: async () => {} }, carry) };
}

test("a page's toJSON and half an emoji do not spoil a message", () => {
  Array.prototype.toJSON = () => "spoilt";
  const json = toJson({ list: [1, null], absent: undefined, text: "😀".slice(0, 1) });
  delete Array.prototype.toJSON;
  same(JSON.parse(json), { list: [1, null], text: "\ufffd" });
});

test("a lane keeps its order, and a question waits for none", async () => {
  const { promise, resolve } = Promise.withResolvers();
  const { sent, channel } = channelTo((message) => (message.type === "sighting" ? promise : {}));
  channel.send({ type: "sighting" }, "one");
  const last = channel.send({ type: "withdraw" }, "one");
  await until(() => sent.length === 1);
  await channel.ask({});
  resolve({});
  await last;
  same(
    sent.map((message) => message.type),
    ["sighting", "question", "withdraw"],
  );
});

test("links are asked about once, a hundred at a time", async () => {
  const { sent, channel } = channelTo(({ links }) => ({ links: links.map((target) => ({ target })) }));
  const questions = new Questions(channel);
  const urls = Array.from({ length: 250 }, (_, number) => `https://a.test/${number}`);
  [...urls, ...urls, "mailto:a@b.test"].forEach((url) => same(questions.factsOf(url), null));
  await until(() => !questions.asking);
  same(
    sent.map(({ hello, links }) => [hello, links.length]),
    [
      [true, 100],
      [false, 100],
      [false, 50],
    ],
  );
  same(questions.factsOf(urls[249]), { target: urls[249] });
});

test("a question outlasts a proxy that is away", async () => {
  let refusals = 2;
  const { channel } = channelTo(({ frames }) => (refusals-- > 0 ? Promise.reject() : { frames: frames?.map(() => true) }));
  const questions = new Questions(channel);
  questions.isAd("frames", "https://a.test/");
  await until(() => questions.isOutOfReach);
  await until(() => questions.isAd("frames", "https://a.test/"));
  same(questions.isOutOfReach, false);
});

test("each third party is reported once", async () => {
  const { sent, channel } = channelTo(() => ({}));
  const hosts = new CalledHosts(channel);
  ["https://a.test/1", "https://u@a.test:8/2", "https://paper.test/", "https://overlay.myadchoices.invalid/", "data:,"].forEach((url) =>
    hosts.note(url),
  );
  await until(() => sent.length > 0);
  same(sent[0].hosts, ["a.test"]);
});

test("an ad in sight takes every turn, and one out of sight two", () => {
  const turnsOf = (isInSight) => {
    const [turns, due] = [[], []];
    const schedule = new Schedule(
      () => isInSight,
      (elapsed) => turns.push(elapsed),
      (work) => due.push(work),
    );
    for (schedule.start(); due.length > 0; due.shift()());
    return [turns, schedule.isBehind];
  };
  same(turnsOf(true), [TURNS, false]);
  same(turnsOf(false), [[0, 5000], true]);
});
