// What ipywidgets lacks for work by keyboard.
if (!window.ghxlabKeyboard) {
  window.ghxlabKeyboard = true;

  // A group's title takes only clicks, and a slider's handle has no name.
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

  // The answer to the last edit may redraw the box in which one is already typing, and 150 would end as 50.
  const { get } = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value");
  document.addEventListener("input", ({ target }) => {
    if (target.matches(".gx-app input[type=text]")) Object.defineProperty(target, "value", { configurable: true, get, set() {} });
  }, true);
  for (const type of ["change", "focusout"]) document.addEventListener(type, ({ target }) => delete target.value, true);
}
