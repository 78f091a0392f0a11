// Reports to the proxy. Its answers depend only on the question and the filter lists.
import { fromJson, hasServiceWorker, isTop, later, nativeFetch, NativeWebSocket, RESERVED_HOST, toJson } from "./platform.js";
import { family } from "./relatives.js";

/**
 * @typedef {object} LinkFacts
 * @property {boolean} ad Whether the URL is an ad's click URL.
 * @property {string | null} landing The advertiser's site.
 * @property {string} target Equal for links that lead to the same page.
 *
 * @typedef {object} Answer
 * @property {boolean} listed Whether this frame is on the list of ads.
 * @property {LinkFacts[]} links
 * @property {boolean[]} frames
 * @property {string[]} slots
 */

/**
 * @typedef {{ type: "question", hello: boolean, links: string[], frames: string[], tokens: string[] }
 *   | { type: "sighting", sighting: object }
 *   | { type: "withdraw", withdraw: string }
 *   | { type: "hosts", hosts: string[] }
 *   | { type: "description", description: { title: string, text: string } }
 *   | { type: "navigated" }
 *   | { type: "left" }} Message
 */

const ANSWER_WAIT = 8000;

/** @type {Promise<unknown>} */
let lastReport = Promise.resolve();

/** @param {Message} report */
function addressed(report) {
  const ancestors = location.ancestorOrigins;
  const message = {
    ...report,
    page: family.pageId,
    top: isTop,
    url: location.href.split("#")[0],
    topUrl: ancestors?.length ? ancestors[ancestors.length - 1] : document.referrer,
  };

  // Cutting text to length can split an emoji, and half of one is not valid in JSON.
  return toJson(message, (_, value) => (typeof value === "string" ? value.toWellFormed() : value));
}

/**
 * @param {string} body
 * @param {boolean} keepalive
 */
async function byFetch(body, keepalive) {
  const response = await nativeFetch(`https://${RESERVED_HOST}/report`, {
    method: "POST",
    body,
    keepalive,
    credentials: "omit",
    signal: AbortSignal.timeout(ANSWER_WAIT),
  });
  return response.text();
}

/**
 * Service workers cannot intercept sockets. It closes at once, so the page can still enter the back/forward cache.
 * @param {string} body
 * @returns {Promise<string>}
 */
function bySocket(body) {
  return new Promise((resolve, reject) => {
    const socket = new NativeWebSocket(`wss://${RESERVED_HOST}/report`);
    socket.onopen = () => socket.send(body);
    socket.onmessage = (event) => resolve(event.data);
    socket.onclose = reject;
    later(() => socket.close(), ANSWER_WAIT);
  });
}

/**
 * @param {string} body
 * @param {boolean} keepalive
 * @returns {Promise<Answer | null>}
 */
async function deliver(body, keepalive) {
  try {
    const answer = fromJson(await (hasServiceWorker() ? bySocket(body) : byFetch(body, keepalive)));
    return Array.isArray(answer.slots) ? answer : null;
  } catch {
    return null;
  }
}

/**
 * Reports arrive in order. The answer is null when the proxy is out of reach.
 * @param {Message} report
 */
export function send(report) {
  const answer = lastReport.then(() => deliver(addressed(report), false));
  lastReport = answer;
  return answer;
}

/** @param {Message} report */
export function sendWhileLeaving(report) {
  deliver(addressed(report), true);
}
