// Messages to the proxy. Pages can read its answers, so these hold nothing about a verdict.
import { fromJson, toJson } from "./json.js";
import { guarded, hasServiceWorker, isTop, later, RESERVED_HOST } from "./platform.js";

/** @import { Relatives } from "./relatives.js" */

/**
 * @typedef {object} LinkFacts
 * @property {boolean} ad Whether the URL is an ad's click URL.
 * @property {string | null} landing The advertiser's site.
 * @property {string} target Equal for links that lead to the same page.
 * @property {boolean} own Whether it leads to the page's own site.
 * @property {boolean} affiliate Whether it is of the kind that authors put in their own writing.
 *
 * @typedef {object} Answer
 * @property {boolean} [listed] Whether this frame is on the list of ads.
 * @property {boolean} [blocks] Whether the policy blocks anything.
 * @property {boolean} [mute] Whether ad videos start muted.
 * @property {boolean} [later] The sighting was over a limit, and is to be sent again.
 * @property {LinkFacts[]} [links]
 * @property {boolean[]} [frames]
 * @property {boolean[]} [pictures]
 * @property {boolean[]} [videos]
 * @property {string[]} [slots]
 * @property {number | null} [age] Seconds since the service started, in its first minute only.
 *
 * @typedef {"question" | "sighting" | "withdraw" | "hosts" | "description" | "navigated" | "left"} MessageType
 * @typedef {{ type: MessageType } & Record<string, unknown>} Tagged
 */

const ANSWER_WAIT = 8000;
const LEAST_RETRY_WAIT = 1000;
const LONGEST_RETRY_WAIT = 60000;

/**
 * @param {string} body
 * @param {boolean} keepalive
 */
async function byFetch(body, keepalive) {
  const signal = AbortSignal.timeout(ANSWER_WAIT);
  const response = await fetch(`https://${RESERVED_HOST}/report`, { method: "POST", body, keepalive, credentials: "omit", signal });
  return response.text();
}

/**
 * Service workers cannot intercept sockets. It closes at once, so the page can still enter the back/forward cache.
 * @param {string} body
 * @returns {Promise<string>}
 */
function bySocket(body) {
  return new Promise((resolve, reject) => {
    const socket = new WebSocket(`wss://${RESERVED_HOST}/report`);
    const deadline = later(() => socket.close(), ANSWER_WAIT);
    socket.onopen = () => socket.send(body);
    socket.onmessage = (event) => resolve(event.data);
    socket.onclose = (event) => {
      clearTimeout(deadline);
      event.code === 1000 ? resolve("") : reject(event);
    };
  });
}

/**
 * @param {string} body
 * @param {boolean} keepalive
 */
function toProxy(body, keepalive) {
  return hasServiceWorker() ? bySocket(body) : byFetch(body, keepalive);
}

export class Channel {
  #relatives;
  #carry;
  /** @type {Map<string, Promise<unknown>>} The last message of each lane. */
  #lanes = new Map();
  /** @type {Set<() => unknown>} */
  #waiting = new Set();

  /**
   * @param {Pick<Relatives, "pageId" | "askWhichPage">} relatives
   * @param {typeof toProxy} [carry]
   */
  constructor(relatives, carry = toProxy) {
    this.#relatives = relatives;
    this.#carry = carry;
  }

  get isDown() {
    return this.#waiting.size > 0;
  }

  /**
   * A question waits for nothing, since ads are held until its answer. Null when the proxy is out of reach.
   * @param {Record<string, unknown>} question
   */
  ask(question) {
    return this.#deliver({ type: "question", ...question }, false);
  }

  /**
   * The messages of one lane arrive in order, and after the unnamed lane's earlier ones.
   * @param {Tagged} message
   * @param {string} [lane]
   */
  send(message, lane = "") {
    const earlier = [this.#relatives.askWhichPage(), this.#lanes.get(""), this.#lanes.get(lane)];
    const answer = (async () => {
      for (const step of earlier) {
        await step;
      }
      return this.#deliver(message, false);
    })();
    this.#lanes.set(lane, answer);
    return answer;
  }

  /** @param {Tagged} message */
  sendWhileLeaving(message) {
    this.#deliver(message, true);
  }

  /**
   * Runs the work once the proxy answers again, however long that takes.
   * @param {() => unknown} work
   */
  whenBack(work) {
    if (!this.isDown) {
      this.#knock(performance.now());
    }
    this.#waiting.add(work);
  }

  /** @param {number} downSince */
  #knock(downSince) {
    const wait = Math.min(Math.max((performance.now() - downSince) / 10, LEAST_RETRY_WAIT), LONGEST_RETRY_WAIT);
    later(async () => {
      if (!(await this.ask({}))) {
        this.#knock(downSince);
        return;
      }
      const waiting = [...this.#waiting];
      this.#waiting.clear();
      waiting.forEach((work) => guarded(work)());
    }, wait);
  }

  /**
   * A message that the proxy refuses has an empty answer: sending it again would not help.
   * @param {Tagged} message
   * @param {boolean} keepalive
   * @returns {Promise<Answer | null>}
   */
  async #deliver(message, keepalive) {
    try {
      const ancestors = location.ancestorOrigins;
      const topUrl = ancestors?.length ? ancestors[ancestors.length - 1] : document.referrer;
      const sender = { page: this.#relatives.pageId, top: isTop, url: location.href.split("#")[0], topUrl };
      const text = await this.#carry(toJson({ ...message, ...sender }), keepalive);
      return text.startsWith("{") ? fromJson(text) : {};
    } catch {
      return null;
    }
  }
}
