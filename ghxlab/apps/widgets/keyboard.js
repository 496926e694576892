// Adds what ipywidgets lacks for working by keyboard and with a screen reader.
if (!window.ghxlabKeyboard) {
  window.ghxlabKeyboard = true;

  // By default, a group's title reacts only to the mouse, and a slider's handle has no name.
  const TITLE = ".gx-app .jupyter-widget-Collapse-header";
  const mark = () => {
    for (const title of document.querySelectorAll(TITLE)) {
      const ariaExpanded = String(title.parentElement.classList.contains("jupyter-widget-Collapse-open"));
      Object.assign(title, { tabIndex: 0, role: "button", ariaLabel: title.textContent, ariaExpanded });
    }
    for (const handle of document.querySelectorAll(".gx-app .noUi-handle")) {
      handle.ariaLabel = handle.closest(".widget-slider").querySelector("label").textContent;
    }
  };
  new MutationObserver(mark).observe(document.body, { subtree: true, childList: true, attributeFilter: ["class"] });
  mark();
  document.addEventListener("keydown", (event) => {
    if (!event.target.matches(TITLE) || !["Enter", " "].includes(event.key)) return;
    event.preventDefault();
    event.stopPropagation();
    event.target.click();
  }, true);

  // The answer to the previous edit may overwrite the box in which the user is already typing, so that 150 would become 50.
  // So a box ignores new values from the first keystroke until the edit is finished.
  const { get } = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value");
  document.addEventListener("input", ({ target }) => {
    if (target.matches(".gx-app input[type=text]")) Object.defineProperty(target, "value", { configurable: true, get, set() {} });
  }, true);
  for (const type of ["change", "focusout"]) document.addEventListener(type, ({ target }) => delete target.value, true);
}
