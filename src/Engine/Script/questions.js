// Asks the proxy which links, frames, pictures, videos and slots are ads, and remembers its answers.
import { guarded, isTop, MAX_URL_LENGTH } from "./platform.js";

/** @import { Answer, Channel, LinkFacts } from "./channel.js" */
/** @typedef {"links" | "frames" | "pictures" | "videos"} Subject */

/** @type {Subject[]} */
const SUBJECTS = ["links", "frames", "pictures", "videos"];
const MAX_REMEMBERED = 6000;
const MAX_TOKENS = 20000;
const URLS_PER_QUESTION = 100;
const TOKENS_PER_QUESTION = 2000;

/** The answers about one kind of address. */
class Memory {
  /** @type {Map<string, LinkFacts | boolean | null>} */
  answers = new Map();
  /** @type {Set<string>} */
  open = new Set();

  next() {
    const urls = [];
    for (const url of this.open) {
      if (urls.push(url) === URLS_PER_QUESTION) {
        break;
      }
    }
    return urls;
  }

  /**
   * @param {string[]} urls
   * @param {(LinkFacts | boolean)[]} [answers]
   */
  learn(urls, answers) {
    urls.forEach((url, index) => {
      this.open.delete(url);
      this.answers.set(url, answers?.[index] ?? null);
    });

    // On a page that scrolls for ever, the oldest make room.
    for (const url of this.answers.keys()) {
      if (this.answers.size <= MAX_REMEMBERED) {
        break;
      }
      this.answers.delete(url);
    }
  }
}

export class Questions {
  /** Whether this document is a frame on the list of ads. */
  listed = false;
  blocks = true;
  mutes = false;
  greeted = false;
  asking = false;
  /** Counts the look-ups that had no answer yet, so that a caller can tell whether to look again. */
  misses = 0;
  /** @type {(slotSelectors: string[]) => void} Also called when the proxy proves to be out of reach. */
  onAnswer = () => {};

  #channel;
  #memory = { links: new Memory(), frames: new Memory(), pictures: new Memory(), videos: new Memory() };
  /** @type {Set<string>} */
  #seenTokens = new Set();
  /** @type {string[]} */
  #tokens = [];

  /** @param {Pick<Channel, "ask" | "whenBack" | "isDown">} channel */
  constructor(channel) {
    this.#channel = channel;
  }

  get isOutOfReach() {
    return this.#channel.isDown;
  }

  /**
   * Null until the proxy has answered.
   * @param {string} url
   */
  factsOf(url) {
    return /** @type {LinkFacts | null} */ (this.#lookUp("links", url));
  }

  /**
   * @param {Exclude<Subject, "links">} subject
   * @param {string} url
   */
  isAd(subject, url) {
    return this.#lookUp(subject, url) === true;
  }

  /**
   * The reply that offers a video may pass the proxy after a question about it.
   * @param {string} url
   */
  doubtVideo(url) {
    if (!this.#memory.videos.answers.get(url)) {
      this.#memory.videos.answers.delete(url);
    }
  }

  /** @param {string} token An id as `#id`, or a class as `.class`. They select the slot rules worth trying, out of many thousands. */
  noteToken(token) {
    if (token.length < 100 && !this.#seenTokens.has(token) && this.#seenTokens.size < MAX_TOKENS) {
      this.#seenTokens.add(token);
      this.#tokens.push(token);
      this.ask();
    }
  }

  ask = guarded(async () => {
    if (this.asking) {
      return;
    }
    if (this.#channel.isDown) {
      this.#channel.whenBack(this.ask);
      return;
    }
    this.asking = true;

    // Lets the rest of this batch of mutations join the question.
    await null;
    try {
      while (await this.#askOnce());
    } catch (fault) {
      this.asking = false;
      throw fault;
    }
  });

  /** @returns {Promise<boolean>} Whether there is more to ask. */
  async #askOnce() {
    const urls = Object.fromEntries(SUBJECTS.map((subject) => [subject, this.#memory[subject].next()]));
    const tokens = this.#tokens.slice(0, TOKENS_PER_QUESTION);
    const answer = await this.#channel.ask({ hello: !this.greeted, ...urls, tokens });
    if (answer) {
      this.#tokens.splice(0, tokens.length);
      SUBJECTS.forEach((subject) => this.#memory[subject].learn(urls[subject], answer[subject]));
      this.learnFrom(answer);
      this.listed = !isTop && (answer.listed ?? this.listed);
      this.greeted = true;
    } else {
      this.#channel.whenBack(this.ask);
    }
    const more = answer !== null && (this.#tokens.length > 0 || SUBJECTS.some((subject) => this.#memory[subject].open.size > 0));
    this.asking = more;
    guarded(this.onAnswer)(answer?.slots ?? []);
    return more;
  }

  /** @param {Answer} answer To any message. */
  learnFrom(answer) {
    this.blocks = answer.blocks ?? this.blocks;
    this.mutes = answer.mute ?? this.mutes;
  }

  /**
   * @param {Subject} subject
   * @param {string} url
   */
  #lookUp(subject, url) {
    const { answers, open } = this.#memory[subject];
    const known = answers.get(url);
    if (known === undefined && url.length <= MAX_URL_LENGTH && /^https?:/.test(url) && open.size < MAX_REMEMBERED) {
      this.misses++;
      open.add(url);
      this.ask();
    }
    return known ?? null;
  }
}
