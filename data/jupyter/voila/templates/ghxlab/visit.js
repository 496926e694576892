// Keeps a visitor from losing unsaved work, and from trusting a page whose kernel is gone.
(() => {
  // Voilà ends the kernel on "beforeunload", even if the visitor then stays. So it hears of it only at the end.
  addEventListener("beforeunload", (event) => {
    if (!event.isTrusted || !document.querySelector(".gx-unsaved")) return;
    event.stopImmediatePropagation();
    event.preventDefault();
  }, true);
  addEventListener("pagehide", () => dispatchEvent(new Event("beforeunload")));
  addEventListener("pageshow", (event) => event.persisted && location.reload());

  const notice = Object.assign(document.createElement("div"), { className: "gx-lost", role: "alert" });
  notice.textContent = "The connection to the server is lost, and the results no longer follow your input. " +
    "If this message stays, note what you entered and reload the page.";
  let hasDied = false;
  const show = (isLost) => {
    document.body.classList.toggle("gx-is-lost", isLost);
    isLost && location.pathname.includes("/apps/") ? document.body.append(notice) : notice.remove();
  };
  const isDeath = (data) => (data.byteLength ?? data.length) < 2000 &&
    /"execution_state": *"(restarting|dead)"/.test(typeof data === "string" ? data : new TextDecoder().decode(data));

  window.WebSocket = class extends WebSocket {
    constructor(address, ...rest) {
      super(address, ...rest);
      if (!String(address).includes("/channels")) return;
      this.addEventListener("open", () => show(hasDied));
      this.addEventListener("close", () => this.isClosedOnPurpose || show(true));
      this.addEventListener("message", (event) => isDeath(event.data) && show(hasDied = true));
    }

    close(...reasons) {
      this.isClosedOnPurpose = true;
      super.close(...reasons);
    }
  };
})();
