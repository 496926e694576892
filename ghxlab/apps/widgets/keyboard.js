// Adds what ipywidgets lacks for working by keyboard and with a screen reader, and for leading the user to an input.
if (!window.ghxlabKeyboard) {
  window.ghxlabKeyboard = true;

  const TITLE = ".gx-app .jupyter-widget-Collapse-header";
  const FOCUSABLE = "input, select, button, .noUi-handle";
  const all = (selector) => document.querySelectorAll(selector);
  const set = (element, attributes) => {
    for (const [name, value] of Object.entries(attributes)) {
      if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
    }
  };

  // By default, a group's title reacts only to the mouse, a slider has no name, and a pressed button only looks so.
  const describe = () => {
    for (const title of all(TITLE)) {
      const isOpen = title.parentElement.classList.contains("jupyter-widget-Collapse-open");
      set(title, { tabindex: 0, role: "button", "aria-label": title.textContent, "aria-expanded": isOpen });
    }
    for (const handle of all(".gx-app .noUi-handle")) {
      const text = (part) => handle.closest(".widget-slider").querySelector(part).textContent;
      set(handle, { "aria-label": text("label"), "aria-valuetext": text(".widget-readout") });
    }
    for (const bar of all(".gx-app .widget-toggle-buttons")) {
      const isViews = bar.matches(".gx-tabs");
      set(bar, isViews ? { role: "navigation", "aria-label": "Views" } : { role: "group", "aria-label": "Units" });
      for (const button of bar.querySelectorAll("button")) {
        const isActive = button.matches(".mod-active");
        set(button, isViews ? { "aria-current": isActive && "page" } : { "aria-pressed": isActive });
      }
    }
    // An upload button counts the files that it holds, but it hands each one over at once.
    for (const { lastChild } of all(".gx-app .widget-upload")) {
      if (/ \(\d+\)$/.test(lastChild?.data)) lastChild.data = lastChild.data.replace(/ \(\d+\)$/, "");
    }
    for (const button of all(".gx-app .gx-entry > button")) set(button, { "aria-label": button.title });
  };

  // `InputGuide` marks the input to go to with a class that it never uses again.
  const reached = new Set();
  const goToMarkedInput = () => {
    for (const element of all('.gx-app [class*="gx-sought-"]')) {
      const mark = element.className.match(/gx-sought-\w+/)[0];
      const control = [element, ...element.querySelectorAll(FOCUSABLE)].find(
        (each) => each.matches(FOCUSABLE) && each.checkVisibility(),
      );
      if (reached.has(mark) || !control) continue;
      reached.add(mark);
      control.focus({ preventScroll: true });
      control.select?.();
      // The rest of its group may still be on its way, and so may the answer above it.
      const bringInSight = () => document.activeElement === control && control.scrollIntoView({ block: "nearest" });
      for (const delay of [0, 150, 500]) setTimeout(bringInSight, delay);
      const glow = { backgroundColor: "#ffe28a", boxShadow: "0 0 0 3px #ffe28a" };
      element.animate([glow, { ...glow, offset: 0.6 }, {}], 2500);
    }
  };

  // An update may replace or disable the control that has the focus. The focus then goes to what took its place.
  let focused = null;
  document.addEventListener("focusin", ({ target }) => {
    const ancestors = [];
    for (let each = target.parentElement; each?.closest(".gx-app"); each = each.parentElement) ancestors.push(each);
    focused = ancestors.length ? { target, ancestors } : null;
  });
  document.addEventListener("pointerdown", () => (focused = null), true);
  const isUsable = (element) => element.isConnected && !element.disabled && element.checkVisibility();
  const keepFocus = () => {
    if (!focused || isUsable(focused.target)) return;
    const { target, ancestors } = focused;
    if (![document.body, target].includes(document.activeElement)) return;
    const isTwin = (each) => each.textContent === target.textContent && each.tagName === target.tagName;
    for (const ancestor of ancestors.filter(isUsable)) {
      const controls = [...ancestor.querySelectorAll(`${FOCUSABLE}, summary`)].filter(isUsable);
      const next = controls.filter((each) => each.matches("button, summary")).find(isTwin)
        ?? controls.find((each) => target.compareDocumentPosition(each) === Node.DOCUMENT_POSITION_FOLLOWING)
        ?? controls[0];
      if (next) return next.focus({ preventScroll: true });
    }
  };

  // An answer replaces its folded tables, whose titles may name a time. Those that the user has unfolded stay so.
  const unfolded = new WeakMap(); // the beginnings of their titles, by their widget
  const titleOf = (fold) => fold.firstElementChild.textContent.split(/\d/)[0];
  document.addEventListener("click", ({ target }) => {
    if (!target.matches?.(".gx-results .widget-html .gx-details > summary")) return;
    const [fold, widget] = [target.parentElement, target.closest(".widget-html")];
    if (!unfolded.has(widget)) unfolded.set(widget, new Set());
    unfolded.get(widget)[fold.open ? "delete" : "add"](titleOf(fold));
  });
  const keepUnfolded = () => {
    for (const fold of all(".gx-results .gx-details:not([open])")) {
      if (unfolded.get(fold.closest(".widget-html"))?.has(titleOf(fold))) fold.open = true;
    }
  };

  // Building a view changes the page hundreds of times, so the work is done once before each frame.
  let isDue = false;
  const update = () => {
    isDue = false;
    describe();
    goToMarkedInput();
    keepUnfolded();
    keepFocus();
  };
  const watched = { subtree: true, childList: true, attributeFilter: ["class", "disabled"] };
  new MutationObserver(() => {
    if (!isDue) requestAnimationFrame(update);
    isDue = true;
  }).observe(document.body, watched);
  update();

  // The box above the small print to which an element belongs.
  const inputAbove = (element) => {
    const row = element.closest(".widget-html").previousElementSibling;
    return (row?.matches(".gx-slider") ? row.previousElementSibling : row)?.querySelector("input, select");
  };

  // A button in plain HTML reaches the kernel through its view's hidden box.
  let serial = 0;
  document.addEventListener("click", ({ target }) => {
    const button = target.closest?.("[data-gx-command]");
    const box = button?.closest(".gx-view")?.querySelector(".gx-commands input");
    if (!box) return;
    if (button.closest(".gx-assumed")) inputAbove(button)?.focus({ preventScroll: true });
    box.value = `${Date.now()}-${++serial} ${button.dataset.gxCommand}`;
    box.dispatchEvent(new Event("change", { bubbles: true }));
  });

  // Enter in a box whose text is unchanged sends nothing, although it confirms an assumed value.
  let textBefore = null;
  const remember = ({ target }) => (textBefore = target.value);
  document.addEventListener("beforeinput", (event) => Object.hasOwn(event.target, "value") || remember(event), true);
  const confirmValue = (box) => {
    if (Object.hasOwn(box, "value") && box.value !== textBefore) return;
    const buttons = box.closest(".gx-group")?.querySelectorAll(".gx-assumed button") ?? [];
    [...buttons].find((button) => inputAbove(button) === box)?.click();
  };

  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches(".gx-app input[type=text]")) confirmValue(event.target);
    if (!event.target.matches(TITLE) || !["Enter", " "].includes(event.key)) return;
    event.preventDefault();
    event.stopPropagation();
    event.target.click();
  }, true);

  // The answer to the previous edit may overwrite the box in which the user is already typing, so that 150 would become 50.
  // So a box ignores new values from the first keystroke until the edit is finished. Meanwhile, it has its own `value`.
  const { get } = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value");
  document.addEventListener("input", ({ target }) => {
    if (target.matches(".gx-app input[type=text]")) Object.defineProperty(target, "value", { configurable: true, get, set() {} });
  }, true);
  for (const type of ["change", "focusout"]) document.addEventListener(type, ({ target }) => delete target.value, true);
  // A box that has the focus while its slider is grabbed would otherwise keep it, and with it a half-typed text.
  document.addEventListener("pointerdown", ({ target }) => {
    target.closest?.(".gx-slider .slider-container")?.querySelector(".noUi-handle").focus({ preventScroll: true });
  }, true);
}
