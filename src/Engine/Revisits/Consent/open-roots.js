// Runs before a revisited page's own scripts, so that a consent dialog in a closed shadow root can be found.
(() => {
  const attachShadow = Element.prototype.attachShadow;
  Element.prototype.attachShadow = function (/** @type {ShadowRootInit} */ options) {
    return attachShadow.call(this, { ...options, mode: "open" });
  };
})();
