// When an overlay asks for its picture again. No verdict changes this, so load times say nothing.
import { later } from "./platform.js";

// The second is for a known advertiser whose verdict just missed the first. The last are for late verdicts.
export const TURNS = [0, 60, 300, 600, 1000, 2000, 3000, 5000, 8000, 15000, 30000];

// An ad that nobody can see takes only its first picture, and the one after its cover has ended.
const TURNS_OUT_OF_SIGHT = [0, 5000];

// Each picture costs the page some milliseconds, so an ad among dozens takes fewer.
const TURNS_IN_CROWD = [0, 1000, 5000, 30000];

export class Schedule {
  isCrowded = false;
  /** The ad was out of sight at its last turn, and takes few or none until it is resumed. */
  isBehind = false;

  #timer = 0;
  #startedAt = 0;
  #isInSight;
  #onTurn;
  #wait;

  /**
   * @param {() => boolean} isInSight
   * @param {(elapsed: number) => void} onTurn
   * @param {typeof later} [wait]
   */
  constructor(isInSight, onTurn, wait = later) {
    this.#isInSight = isInSight;
    this.#onTurn = onTurn;
    this.#wait = wait;
  }

  start() {
    this.stop();
    this.#startedAt = performance.now();
    this.#take(0);
  }

  /** The ad has come into sight, and takes the turns that are left. */
  resume() {
    const elapsed = performance.now() - this.#startedAt;
    this.stop();
    this.isBehind = false;
    this.#waitFor(this.#turnsInSight, elapsed);
  }

  stop() {
    clearTimeout(this.#timer);
  }

  get #turnsInSight() {
    return this.isCrowded ? TURNS_IN_CROWD : TURNS;
  }

  /** @param {number} elapsed */
  #take(elapsed) {
    const isInSight = this.#isInSight();
    this.#waitFor(isInSight ? this.#turnsInSight : TURNS_OUT_OF_SIGHT, elapsed);
    if (isInSight || TURNS_OUT_OF_SIGHT.includes(elapsed)) {
      this.#onTurn(elapsed);
    }
    this.isBehind = !isInSight;
  }

  /**
   * @param {number[]} turns
   * @param {number} elapsed
   */
  #waitFor(turns, elapsed) {
    const next = turns.find((turn) => turn > elapsed);
    if (next !== undefined) {
      this.#timer = this.#wait(() => this.#take(next), next - elapsed);
    }
  }
}
