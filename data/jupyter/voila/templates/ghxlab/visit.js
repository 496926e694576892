// Tells the visitor that the page is loading, has failed or has lost its kernel, and tells the server who is there.
(() => {
  const { baseUrl, kernelId } = document.currentScript.dataset; // only `ghxlab serve` knows the kernel this early
  const isApp = /\/(apps|studies)\/[^/]*$/.test(location.pathname);
  const OUTPUTS = ".jp-OutputArea-output, script[type*='cell-output']"; // shown ones, and those that Voilà will show
  const find = (selector) => document.querySelector(selector);
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

  // The server keeps a place only for a page that a browser is really loading, and frees it when the page is left.
  const tellServer = (news) => {
    const form = new FormData();
    form.append("_xsrf", document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "");
    if (kernelId) navigator.sendBeacon(`${baseUrl}voila/api/${news}/${kernelId}`, form);
  };
  tellServer("loading");
  // Ending the kernel takes Jupyter's XSRF cookie. Voilà does not set it inside a Jupyter server; JupyterLab's page does.
  if (!document.cookie.includes("_xsrf=")) fetch(`${baseUrl}lab`);

  // Voilà ends the kernel on "beforeunload", even if the visitor then stays. So it hears of it only at the end.
  let isReloading = false;
  addEventListener("beforeunload", (event) => {
    if (!event.isTrusted) return;
    if (isReloading || !find(".gx-unsaved, .gx-storing")) return tellServer("shutdown");
    event.stopImmediatePropagation();
    event.preventDefault();
  }, true);
  addEventListener("pagehide", () => {
    tellServer("shutdown");
    dispatchEvent(new Event("beforeunload"));
  });
  addEventListener("pageshow", (event) => event.persisted && location.reload());

  const reloadButton = () => element("button", {
    textContent: "Reload",
    onclick: () => {
      isReloading = true;
      location.reload();
    },
  });

  const loading = find("#gx-loading");
  const say = (text) => (loading.querySelector("p").textContent = text);
  const slow = isApp && setTimeout(say, 15000, "This takes longer than usual. Please keep this tab open.");
  window.voila_process = (cell, cells) => {
    if (cells > 1 && loading.querySelector(".gx-wheel")) say(`Part ${cell} of ${cells} is ready.`);
  };
  const fail = (cause) => {
    if (!loading.isConnected || loading.querySelector("button")) return;
    clearTimeout(slow);
    const notice = element("div", { className: "gx-notice", role: "alert" });
    const advice = "Please reload the page. If that does not help, tell the person who runs this server.";
    notice.append(
      element("h1", { textContent: "This page could not be loaded" }),
      element("p", { textContent: `${cause} ${advice}` }),
      reloadButton(),
    );
    loading.replaceChildren(notice);
  };
  setTimeout(fail, 600000, "The server has not answered for ten minutes.");
  addEventListener("error", ({ target }) => target.localName === "script" && fail("A part of it did not arrive."), true);
  addEventListener("DOMContentLoaded", () => window.isComplete || fail("The server could not complete it."));

  const watch = new MutationObserver(() => {
    if (!window.themeLoaded || find("#loading")) return;
    if (isApp && !find(".jp-OutputArea-output .jupyter-widgets")) {
      const isPending = (output) => output.localName === "script" || output.textContent === "Loading widget...";
      if (![...document.querySelectorAll(OUTPUTS)].some(isPending)) fail("The app could not be started.");
      return;
    }
    watch.disconnect();
    loading.remove();
  });
  watch.observe(document.body, { childList: true, subtree: true });

  const lost = element("div", { className: "gx-lost", role: "alert" });
  const showLost = (isLost) => {
    document.body.classList.toggle("gx-is-lost", isLost);
    if (!isLost || !(isApp || find(".gx-live"))) return lost.remove();
    if (loading.isConnected) return fail("The connection to the server was lost.");
    let advice = "If this message stays, reload the page.";
    if (find(".gx-unsaved")) advice = "Your last changes are not stored. Note them before you reload the page.";
    else if (/\/apps\/[^/]*$/.test(location.pathname)) advice = `Your project is kept in this browser. ${advice}`;
    const text = `The connection to the server is lost, and the results no longer follow your input. ${advice}`;
    lost.replaceChildren(element("span", { textContent: text }), reloadButton());
    document.body.append(lost);
  };

  // Without its kernel, Voilà would wait for the widgets for ever.
  const plainFetch = window.fetch;
  window.fetch = (request, ...rest) => {
    const response = plainFetch(request, ...rest);
    if (/\/api\/kernels\/[\w-]{36}/.test(request.url)) {
      response.then(({ ok }) => ok || showLost(true), () => showLost(true));
    }
    return response;
  };

  let hasDied = false;
  const isDeath = (data) => (data.byteLength ?? data.length) < 2000 &&
    /"execution_state": *"(restarting|dead)"/.test(typeof data === "string" ? data : new TextDecoder().decode(data));

  window.WebSocket = class extends WebSocket {
    constructor(address, ...rest) {
      super(address, ...rest);
      if (!String(address).includes("/channels")) return;
      this.addEventListener("open", () => showLost(hasDied));
      this.addEventListener("close", () => this.isClosedOnPurpose || showLost(true));
      this.addEventListener("message", (event) => isDeath(event.data) && showLost(hasDied = true));
    }

    close(...reasons) {
      this.isClosedOnPurpose = true;
      super.close(...reasons);
    }
  };
})();
