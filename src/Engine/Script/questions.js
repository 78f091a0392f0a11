// Asks the proxy which links, frames and slots are ads, and remembers its answers.
import { send } from "./channel.js";
import { guarded, isTop, later } from "./platform.js";

/** @import { Answer, LinkFacts } from "./channel.js" */

const MAX_URL_LENGTH = 16384;
const MAX_REMEMBERED = 4000;
const MAX_TOKENS = 20000;
const URLS_PER_QUESTION = 100;
const TOKENS_PER_QUESTION = 2000;
const MAX_RETRIES = 3;
const RETRY_WAIT = 2000;

/** @type {Map<string, LinkFacts | null>} */
const linkAnswers = new Map();
/** @type {Map<string, boolean>} */
const frameAnswers = new Map();
/** @type {Set<string>} */
const seenTokens = new Set();
/** @type {Record<"links" | "frames" | "tokens", string[]>} */
const unasked = { links: [], frames: [], tokens: [] };

export const knowledge = {
  /** Whether this document is a frame on the list of ads. */
  listed: false,
  /** @type {Set<string>} */
  slotSelectors: new Set(),
  asking: false,
  onAnswer: () => {},
};

let greeted = false;
let retries = 0;

/**
 * @template Facts
 * @param {Map<string, Facts>} answers
 * @param {string[]} queue
 * @param {string} url
 * @param {Facts} unknown
 */
function lookUp(answers, queue, url, unknown) {
  if (!answers.has(url) && url.length <= MAX_URL_LENGTH && /^https?:/.test(url) && answers.size < MAX_REMEMBERED) {
    answers.set(url, unknown);
    queue.push(url);
    ask();
  }
  return answers.get(url) ?? unknown;
}

/**
 * Null until the proxy has answered.
 * @param {string} url
 */
export function factsOfLink(url) {
  return lookUp(linkAnswers, unasked.links, url, null);
}

/** @param {string} url */
export function isListedFrame(url) {
  return lookUp(frameAnswers, unasked.frames, url, false);
}

/** @param {string} token An id as `#id`, or a class as `.class`. */
export function noteToken(token) {
  if (token.length < 100 && !seenTokens.has(token) && seenTokens.size < MAX_TOKENS) {
    seenTokens.add(token);
    unasked.tokens.push(token);
    ask();
  }
}

/**
 * Makes room on pages that scroll for ever.
 * @param {() => Iterable<string>} urlsInUse
 */
export function forgetUnusedLinks(urlsInUse) {
  if (linkAnswers.size >= MAX_REMEMBERED && !knowledge.asking) {
    const kept = new Set(urlsInUse());
    [...linkAnswers.keys()].filter((url) => !kept.has(url)).forEach((url) => linkAnswers.delete(url));
  }
}

/** @param {string} selector */
function addSlotSelector(selector) {
  if (CSS.supports(`selector(${selector})`)) {
    knowledge.slotSelectors.add(selector);
  }
}

export async function ask() {
  if (knowledge.asking) {
    return;
  }
  knowledge.asking = true;

  // Lets the rest of this batch of mutations join the question.
  await null;
  while (knowledge.asking) {
    const links = unasked.links.splice(0, URLS_PER_QUESTION);
    const frames = unasked.frames.splice(0, URLS_PER_QUESTION);
    const answer = await send({ type: "question", hello: !greeted, links, frames, tokens: unasked.tokens.splice(0, TOKENS_PER_QUESTION) });
    greeted ||= answer !== null;
    knowledge.asking = Object.values(unasked).some((queue) => queue.length > 0);
    const more = knowledge.asking;
    learn(answer, links, frames);
    if (!more) {
      return;
    }
  }
}

const learn = guarded((/** @type {Answer | null} */ answer, /** @type {string[]} */ links, /** @type {string[]} */ frames) => {
  if (answer) {
    knowledge.listed = !isTop && answer.listed;
    links.forEach((url, index) => linkAnswers.set(url, answer.links[index] ?? null));
    frames.forEach((url, index) => frameAnswers.set(url, answer.frames[index] ?? false));
    answer.slots.forEach(addSlotSelector);
  } else if (retries++ < MAX_RETRIES) {
    later(() => {
      unasked.links.push(...links);
      unasked.frames.push(...frames);
      ask();
    }, RETRY_WAIT);
  }
  knowledge.onAnswer();
});
