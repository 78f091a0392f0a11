// When an overlay asks for its picture again. No verdict changes this, so load times say nothing.
import { later } from "./platform.js";

// Long, so that a late verdict still applies.
export const TURNS = [0, 100, 300, 600, 1000, 2000, 3000, 5000, 8000, 15000, 30000];

// An ad that nobody can see takes only its first picture, and the one after its cover has ended.
const TURNS_OUT_OF_SIGHT = [0, 5000];

export class Schedule {
  /** A turn has passed while the ad was out of sight. */
  isBehind = false;

  #timer = 0;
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
    this.#take(0);
  }

  stop() {
    clearTimeout(this.#timer);
  }

  /** @param {number} turn */
  #take(turn) {
    if (turn + 1 < TURNS.length) {
      this.#timer = this.#wait(() => this.#take(turn + 1), TURNS[turn + 1] - TURNS[turn]);
    }
    this.isBehind = !TURNS_OUT_OF_SIGHT.includes(TURNS[turn]) && !this.#isInSight();
    if (!this.isBehind) {
      this.#onTurn(TURNS[turn]);
    }
  }
}
