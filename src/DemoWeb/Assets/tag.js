// An ad network's tag: fills the slots that the publisher gave to the network that served this script.
(() => {
  "use strict";

  const network = new URL(/** @type {HTMLScriptElement} */ (document.currentScript).src).host;

  /** @param {HTMLElement} slot @param {string} path */
  const adUrl = (slot, path, booked = slot.dataset.booked) => `https://${network}${path}?${slot.dataset.query}&booked=${booked}`;

  /** @param {string} url @param {RequestInit} [options] */
  const request = (url, options) => fetch(url, { credentials: "include", ...options });

  /** @type {<Name extends keyof HTMLElementTagNameMap>(name: Name, properties: object) => HTMLElementTagNameMap[Name]} */
  const element = (name, properties) => Object.assign(document.createElement(name), properties);

  /** @param {HTMLElement} slot @param {Record<string, string>} properties */
  function showFrame(slot, properties) {
    const frame = element("iframe", { title: "Advertisement", width: slot.clientWidth, height: slot.clientHeight, ...properties });
    slot.replaceChildren(frame);
    return frame;
  }

  /** @param {HTMLElement} slot @param {string} [booked] */
  async function publisherTagCreative(slot, booked) {
    const reply = await request(adUrl(slot, "/gampad/ads", booked));
    const [, escaped] = (await reply.text()).split("\n");
    return escaped.replace(/\\(.)/g, (_, letter) => (letter === "n" ? "\n" : letter));
  }

  /** @param {HTMLElement} slot @param {string} [booked] */
  async function showFriendlyFrame(slot, booked) {
    const html = await publisherTagCreative(slot, booked);
    const inner = /** @type {Document} */ (showFrame(slot, {}).contentDocument);
    inner.open();
    inner.write(html);
    inner.close();
  }

  /** @param {HTMLElement} slot */
  async function showSafeFrame(slot) {
    const html = await publisherTagCreative(slot);
    showFrame(slot, {
      name: `1-0-40;${html.length};${html}${JSON.stringify({ uid: slot.id })}`,
      src: `https://safeframe.${network}/safeframe/1-0-40/html/container.html`,
    });
  }

  /** @param {HTMLElement} slot @param {Record<string, string>} [properties] */
  async function showBid(slot, properties) {
    const body = JSON.stringify({ imp: [{ id: slot.id }], site: { page: location.href } });
    const reply = await request(adUrl(slot, "/openrtb2/auction"), { method: "POST", body });
    showFrame(slot, { ...properties, srcdoc: (await reply.json()).seatbid[0].bid[0].adm });
  }

  /** @param {HTMLElement} slot */
  async function showNativeWidget(slot) {
    const reply = await request(adUrl(slot, "/recommendations"));
    const widget = element("div", { className: "recommended" });
    for (const item of (await reply.json()).items) {
      const link = element("a", { className: "card", href: item.url, target: "_blank", rel: "noopener sponsored" });
      link.append(
        element("img", { className: "scene", src: item.thumbnail, alt: "" }),
        element("b", { textContent: item.title }),
        element("span", { textContent: ` ${item.description} ` }),
        element("small", { textContent: item.branding }),
      );
      widget.append(link);
    }
    slot.replaceChildren(widget);
  }

  /** @param {HTMLElement} slot */
  function showWhenInView(slot) {
    const observer = new IntersectionObserver((entries) => {
      if (entries.some((entry) => entry.isIntersecting)) {
        observer.disconnect();
        showFriendlyFrame(slot);
      }
    });
    observer.observe(slot);
  }

  /** @param {HTMLElement} slot */
  async function showAndRefresh(slot) {
    const [first, second = first] = (slot.dataset.booked ?? "").split(",");
    const due = new Promise((resolve) => {
      addEventListener("refresh-ads", resolve);
      if (Number(slot.dataset.delay) >= 0) {
        setTimeout(resolve, Number(slot.dataset.delay));
      }
    });
    await showFriendlyFrame(slot, first);
    await due;
    await showFriendlyFrame(slot, second);
  }

  /** @type {Record<string, (slot: HTMLElement) => unknown>} */
  const deliveries = {
    FriendlyFrame: showFriendlyFrame,
    SafeFrame: showSafeFrame,
    Srcdoc: showBid,
    SandboxedSrcdoc: (slot) => showBid(slot, { sandbox: "allow-popups allow-popups-to-escape-sandbox" }),
    Native: showNativeWidget,
    Late: (slot) => setTimeout(() => showFrame(slot, { src: adUrl(slot, "/frame") }), Number(slot.dataset.delay)),
    Lazy: showWhenInView,
    Refreshing: showAndRefresh,
  };

  Object.assign(window, { refreshAds: () => dispatchEvent(new Event("refresh-ads")) });

  for (const slot of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(`.slot[data-network="${network}"]`))) {
    deliveries[slot.dataset.delivery ?? ""]?.(slot);
  }
})();
