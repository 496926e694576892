// Keeps a visitor from losing unsaved work, from a blank page, and from trusting one whose kernel is gone.
(() => {
  // Voilà ends the kernel on "beforeunload", even if the visitor then stays. So it hears of it only at the end.
  addEventListener("beforeunload", (event) => {
    if (!event.isTrusted || !document.querySelector(".gx-unsaved")) return;
    event.stopImmediatePropagation();
    event.preventDefault();
  }, true);
  addEventListener("pagehide", () => dispatchEvent(new Event("beforeunload")));
  addEventListener("pageshow", (event) => event.persisted && location.reload());

  // Ending the kernel takes Jupyter's XSRF cookie. Voilà does not set it inside a Jupyter server; JupyterLab's page does.
  addEventListener("DOMContentLoaded", () => {
    const { baseUrl } = JSON.parse(document.getElementById("jupyter-config-data").textContent);
    if (!document.cookie.includes("_xsrf=")) fetch(`${baseUrl}lab`);
  });

  // After 4 s without the widgets' state, ipywidgets asks for each singly. On a busy server that never ends.
  const later = setTimeout.bind(window);
  window.setTimeout = (action, delay, ...rest) =>
    later(action, delay === 4000 && String(action).includes("Control comm") ? 300000 : delay, ...rest);

  // A busy server may also lose that state. Nothing is entered yet, so a page that stays blank and silent starts anew.
  const isApp = /\/(apps|studies)\/[^/]*$/.test(location.pathname);
  const hasWidgets = () => isApp || document.querySelector(".gx-live");
  let watch;
  const reloadIfBlank = () => {
    clearTimeout(watch);
    watch = later(() => {
      const tries = history.state?.tries ?? 0;
      if (!isApp || document.querySelector(".gx-app") || tries >= 4) return;
      history.replaceState({ tries: tries + 1 }, "");
      location.reload();
    }, 45000);
  };

  const notice = Object.assign(document.createElement("div"), { className: "gx-lost", role: "alert" });
  notice.textContent = "The connection to the server is lost, and the results no longer follow your input. " +
    "If this message stays, note what you entered and reload the page.";
  let hasDied = false;
  const show = (isLost) => {
    document.body.classList.toggle("gx-is-lost", isLost);
    isLost && hasWidgets() ? document.body.append(notice) : notice.remove();
  };
  const isDeath = (data) => (data.byteLength ?? data.length) < 2000 &&
    /"execution_state": *"(restarting|dead)"/.test(typeof data === "string" ? data : new TextDecoder().decode(data));

  window.WebSocket = class extends WebSocket {
    constructor(address, ...rest) {
      super(address, ...rest);
      if (!String(address).includes("/channels")) return;
      this.addEventListener("open", () => show(hasDied));
      for (const type of ["open", "message", "close"]) this.addEventListener(type, reloadIfBlank);
      this.addEventListener("close", () => this.isClosedOnPurpose || show(true));
      this.addEventListener("message", (event) => isDeath(event.data) && show(hasDied = true));
    }

    close(...reasons) {
      this.isClosedOnPurpose = true;
      super.close(...reasons);
    }
  };
})();
