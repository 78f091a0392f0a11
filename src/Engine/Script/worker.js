// A service worker is handed every image of its page. Most pass an overlay on untouched; this notices one that does not.
import { hasServiceWorker } from "./platform.js";

// What browsers give as the size of a picture that has none.
const NO_SIZE = ["0x0", "300x150"];

export class WorkerCheck {
  /** Once true, overlays are frames, which no worker of the page's sees. */
  interferes = false;

  get isThere() {
    return hasServiceWorker();
  }

  /**
   * @param {HTMLImageElement | null} picture Null if it failed to load, or is overdue, although the proxy answers.
   * @returns {boolean} Whether the worker answered in the proxy's place.
   */
  hasReplaced(picture) {
    const isReplaced = hasServiceWorker() && !NO_SIZE.includes(`${picture?.naturalWidth}x${picture?.naturalHeight}`);
    this.interferes ||= isReplaced;
    return isReplaced;
  }

  /**
   * A kept overlay would never change, and would use up the site's storage.
   * @param {string} url
   */
  async hasKept(url) {
    if (!hasServiceWorker() || !(await caches.match(url))) {
      return false;
    }
    this.interferes = true;
    for (const name of await caches.keys()) {
      await (await caches.open(name)).delete(url, { ignoreSearch: true });
    }
    return true;
  }
}
