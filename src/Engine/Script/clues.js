// Remembers what was read from each clue, so that only the clues near a change are read again.
import { batched, guarded, later } from "./platform.js";
import { isAlive } from "./shapes.js";

/** @import { Finding, Reading } from "./finder.js" */

/**
 * @typedef {object} Clue
 * @property {string} kind
 * @property {Node} node
 * @property {Finding | null} finding
 * @property {Node | null} scope
 * @property {Element[]} sized
 */

const MAX_CLUES = 10000;

/**
 * @template Key
 * @param {Map<Key, Set<Clue>>} index
 * @param {Key} key
 * @param {Clue} clue
 */
function file(index, key, clue) {
  index.set(key, (index.get(key) ?? new Set()).add(clue));
}

/**
 * @template Key
 * @param {Map<Key, Set<Clue>>} index
 * @param {Key} key
 * @param {Clue} clue
 */
function unfile(index, key, clue) {
  const clues = index.get(key);
  if (clues?.delete(clue) && clues.size === 0) {
    index.delete(key);
  }
}

export class Clues {
  /** @type {(isLaidOut: boolean) => void} A size has changed, or a wait is over. */
  onDue = () => {};

  /** @type {Map<string, Map<Node, Clue>>} */
  #byKind = new Map();
  /** @type {Map<Node | null, Set<Clue>>} */
  #byScope = new Map();
  /** @type {Map<Element, Set<Clue>>} */
  #bySized = new Map();
  /** @type {Set<Clue>} */
  #stale = new Set();
  /** @type {Set<Clue>} Those that asked the proxy something. */
  #waiting = new Set();
  /** @type {Set<Element>} */
  #observed = new Set();

  // A hidden ad that is given a size must be covered before that paint.
  #sizes = new ResizeObserver(
    guarded((entries) => {
      entries.forEach(({ target }) => this.#bySized.get(target)?.forEach((clue) => this.#stale.add(clue)));
      this.onDue(true);
    }),
  );

  // Observing from inside the observer's own callback would raise an error in the page.
  #observeSoon = batched(0, () => {
    this.#observed.forEach((element) => this.#bySized.has(element) || (this.#observed.delete(element) && this.#sizes.unobserve(element)));
    this.#bySized.forEach((_, element) => this.#observed.has(element) || (this.#observed.add(element) && this.#sizes.observe(element)));
  });

  get anyStale() {
    return this.#stale.size > 0;
  }

  /**
   * Has the clue read, or read again.
   * @param {string} kind
   * @param {Node} node
   */
  add(kind, node) {
    const clues = this.#byKind.get(kind) ?? new Map();
    this.#byKind.set(kind, clues);
    if (!clues.has(node) && clues.size < MAX_CLUES) {
      clues.set(node, { kind, node, finding: null, scope: null, sized: [] });
    }
    if (clues.has(node)) {
      this.#stale.add(clues.get(node));
    }
  }

  /**
   * Something has changed at this node.
   * @param {Node} node
   * @param {string} [onlyKind]
   */
  touch(node, onlyKind) {
    for (let scope = /** @type {Node | null | undefined} */ (node); scope && this.#byScope.size > 0; scope = outerNodeOf(scope)) {
      this.#byScope.get(scope)?.forEach((clue) => (!onlyKind || clue.kind === onlyKind) && this.#stale.add(clue));
    }
  }

  /** Has the clues read again that no change in the markup bears on. */
  renewUnscoped() {
    this.#byKind.forEach((clues) => clues.forEach((clue) => clue.scope || this.#stale.add(clue)));
  }

  /** The proxy has answered. */
  wake() {
    this.#waiting.forEach((clue) => this.#stale.add(clue));
    this.#waiting.clear();
  }

  /** @returns {boolean} Whether any had a finding. */
  dropDead() {
    const dead = [...this.#byKind.values()].flatMap((clues) => [...clues.values()].filter((clue) => !isAlive(clue.node)));
    dead.forEach((clue) => this.#drop(clue));
    return dead.some((clue) => clue.finding);
  }

  /**
   * Reads the stale clues of one kind.
   * @param {string} kind
   * @param {(node: any) => Reading} read
   * @param {() => number} misses Goes up when a reading lacked an answer from the proxy.
   * @returns {Node[]} Where a finding came, went or was renewed.
   */
  read(kind, read, misses) {
    /** @type {Node[]} */
    const changed = [];
    const readOne = guarded((/** @type {Clue} */ clue) => {
      this.#stale.delete(clue);
      const [missesBefore, earlier] = [misses(), clue.finding];
      const reading = isAlive(clue.node) ? read(clue.node) : null;
      const isWaiting = misses() > missesBefore;
      if (!reading && !isWaiting) {
        this.#drop(clue);
        clue.finding = null;
      } else {
        // An ad keeps its overlay while the proxy is asked about its new link.
        clue.finding = reading?.finding ?? (isWaiting && earlier?.kind !== "video" ? earlier : null);
        this.#refile(clue, reading?.scope === undefined ? clue.node : reading.scope, reading?.sized ?? []);
      }
      if (isWaiting) {
        this.#waiting.add(clue);
      }
      if (reading?.wait && reading.wait < Infinity) {
        later(() => (this.add(kind, clue.node), this.onDue(false)), reading.wait + 1);
      }
      if (clue.finding !== earlier) {
        changed.push(clue.node);
      }
    });
    [...this.#stale].forEach((clue) => clue.kind === kind && readOne(clue));
    return changed;
  }

  /** @param {string} kind */
  nodesOf(kind) {
    return [...(this.#byKind.get(kind)?.keys() ?? [])];
  }

  findings() {
    return [...this.#byKind.values()].flatMap((clues) => [...clues.values()].flatMap((clue) => clue.finding ?? []));
  }

  /**
   * @param {Clue} clue
   * @param {Node | null} scope
   * @param {Element[]} sized
   */
  #refile(clue, scope, sized) {
    if (clue.sized.length !== sized.length || sized.some((element, index) => element !== clue.sized[index])) {
      this.#observeSoon();
    }
    unfile(this.#byScope, clue.scope, clue);
    clue.sized.forEach((element) => unfile(this.#bySized, element, clue));
    [clue.scope, clue.sized] = [scope, sized];
    if (scope) {
      file(this.#byScope, scope, clue);
    }
    sized.forEach((element) => file(this.#bySized, element, clue));
  }

  /** @param {Clue} clue */
  #drop(clue) {
    this.#refile(clue, null, []);
    this.#byKind.get(clue.kind)?.delete(clue.node);
    this.#stale.delete(clue);
    this.#waiting.delete(clue);
  }
}

/**
 * @param {Node} node
 * @returns {Node | null | undefined}
 */
function outerNodeOf(node) {
  if (node.nodeType === 9) {
    return node === document ? null : /** @type {Document} */ (node).defaultView?.frameElement;
  }
  return node.parentNode ?? (node.nodeType === 11 ? /** @type {ShadowRoot} */ (node).host : null);
}
