// Attaching a shadow root is no mutation, and a closed one can be reached only at that moment.
import { guarded } from "./platform.js";

export const OVERLAY_TAG = "myadchoices-overlay";

/**
 * This is the only function of the page's that the script wraps. It keeps its name, its result and its errors.
 * @param {Window} view
 * @param {(root: ShadowRoot) => void} onRoot
 */
export function followShadowRoots(view, onRoot) {
  const prototype = /** @type {typeof window} */ (view).Element.prototype;
  const note = guarded((/** @type {ShadowRoot} */ root) => root.host.localName !== OVERLAY_TAG && onRoot(root));
  prototype.attachShadow = new Proxy(prototype.attachShadow, {
    apply(attach, host, values) {
      const root = Reflect.apply(attach, host, values);
      note(root);
      return root;
    },
  });
}
