// The buttons, the readout and the handling of pointer and keys around ipympl's canvas. See live_plot.py.
// All positions are [x, y] in shares of the figure, from its top left corner.

const MAX_PIXELS_PER_INCH = 120; // on a wide screen, a larger plot would not fit the height
const PAUSE = 30; // ms between a reply and the next reading, which leaves the kernel time for its other work
const PATIENCE = 5000; // ms after which a message counts as lost
const CLICK = 5; // px; a shorter drag is a click
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const HINTS = {
  "": "Point at the plot to read its values. Drag a box to zoom.",
  finger: "Tap the plot to read its values. Choose Zoom to look closer.",
  editable: "Choose Zoom or Pan to look closer.",
  zoom: "Drag a box, or click, to zoom in. Shift and a click zooms out.",
  pan: "Drag the plot to move it.",
  keys: "Arrows: read values. + and −: zoom. Shift and arrows: pan. 0: reset. N: next panel.",
};
const LAYOUT = `
  <div class="gx-plot-bar" role="group" aria-label="Tools of the plot">
    <button type="button" data-tool="zoom">Zoom</button>
    <button type="button" data-tool="pan">Pan</button>
    <button type="button" data-reset>Reset zoom</button>
    <span class="gx-plot-hint"><b hidden>Zoomed</b> <span></span></span>
  </div>
  <div class="gx-plot-stage" tabindex="0" role="application" aria-roledescription="plot" data-lm-suppress-shortcuts>
    <div class="gx-plot-picture" role="img"><div inert></div></div>
    <div class="gx-plot-panels"></div>
    <div class="gx-plot-box" hidden></div>
    <div class="gx-plot-cursor" hidden></div>
    <div class="gx-plot-ring" hidden></div>
    <div class="gx-plot-readout" hidden></div>
  </div>
  <div class="gx-plot-speech" aria-live="polite"></div>`;

const percent = (share) => `${100 * share}%`;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const place = (element, [left, top, width, height]) => {
  Object.assign(element.style, { left: percent(left), top: percent(top) });
  if (width !== undefined) Object.assign(element.style, { width: percent(width), height: percent(height) });
  element.hidden = false;
};

// Sends one message at a time. While it waits for the reply, a message replaces the waiting one of its kind.
function messenger(model, onReply) {
  const waiting = [];
  let sent = null;
  let timer;
  const sendNext = () => {
    clearTimeout(timer);
    sent = waiting.shift();
    if (!sent) return;
    sent.id = Math.random().toString(36);
    model.send(sent);
    timer = setTimeout(sendNext, PATIENCE);
  };
  model.on("msg:custom", (reply) => {
    if (!sent || reply.id !== sent.id) return;
    onReply(sent, reply);
    clearTimeout(timer);
    timer = setTimeout(sendNext, sent.kind === "read" ? PAUSE : 0);
  });
  // `merge` makes one message of the waiting one and the new one. Without it, both are sent.
  return (message, merge) => {
    const stale = waiting.findIndex((each) => each.kind === "read");
    if (stale >= 0) waiting.splice(stale, 1);
    const last = waiting.at(-1);
    if (merge && last?.kind === message.kind && last.panel === message.panel) message = merge(waiting.pop(), message);
    waiting.push(message);
    if (!sent) sendNext();
  };
}
const latest = (older, newer) => newer;

// Puts ipympl's view into `holder`, and calls `onPicture` whenever it shows a picture. Returns how to undo this.
async function showCanvas(model, holder, onPicture) {
  const canvas = await model.widget_manager.get_model(model.get("canvas_id"));
  canvas.ratio = 1; // the kernel's sizes are in pixels of the screen already
  canvas.offscreen_canvas.toDataURL = () => null; // ipympl would encode each picture again before it shows it
  canvas.trigger("change:_size");
  const view = await model.widget_manager.create_view(canvas);
  holder.append(view.el);
  const announce = () => setTimeout(onPicture); // after ipympl has copied the picture to its views
  canvas.image.addEventListener("load", announce);
  if (canvas.image.complete && canvas.image.naturalWidth) announce();
  return () => {
    canvas.image.removeEventListener("load", announce);
    delete canvas.views[view.cid];
    view.remove();
  };
}

async function render({ model, el }) {
  el.classList.add("gx-plot");
  el.innerHTML = LAYOUT;
  const part = (name) => el.querySelector(`.gx-plot-${name}`);
  const [stage, box, cursor, ring, readout] = ["stage", "box", "cursor", "ring", "readout"].map(part);
  const resetButton = el.querySelector("[data-reset]");
  const send = messenger(model, (message, reply) => message.at && showReading(message, reply.reading));
  const panels = () => model.get("panels");
  const inside = ([left, top, width, height], [x, y]) => [clamp(x, left, left + width), clamp(y, top, top + height)];
  let pointer = null; // where values are read: {panel, at}
  let drag = null;
  let usesKeys = false;
  let pictures = 0;
  let reportedWidth = 0;

  function update() {
    const tool = model.get("tool");
    const isZoomed = panels().some((panel) => panel[4]);
    el.dataset.tool = tool;
    el.classList.toggle("gx-captures-touch", model.get("captures_touch"));
    stage.style.maxWidth = `${model.get("inches") * MAX_PIXELS_PER_INCH}px`;
    stage.ariaLabel = "Values and zoom of the plot";
    stage.setAttribute("aria-description", HINTS.keys);
    part("picture").ariaLabel = model.get("description");
    for (const button of el.querySelectorAll("button[data-tool]")) button.ariaPressed = button.dataset.tool === tool;
    resetButton.ariaDisabled = !isZoomed;
    const [badge, hint] = part("hint").children;
    badge.hidden = !isZoomed;
    const usual = model.get("is_editable") ? "editable" : matchMedia("(pointer: coarse)").matches ? "finger" : "";
    hint.textContent = HINTS[usesKeys ? "keys" : tool || usual];
    // The elements are kept, because a finger's drag would end with its element.
    const frames = part("panels");
    while (frames.children.length > panels().length) frames.lastChild.remove();
    panels().forEach((panel, number) => {
      const frame = frames.children[number] ?? frames.appendChild(document.createElement("div"));
      frame.className = `gx-plot-panel${panel[4] ? " gx-zoomed" : ""}`;
      place(frame, panel);
    });
  }

  function choose(tool) {
    model.set("tool", tool);
    model.save_changes();
  }

  function point(where) {
    pointer = where && panels()[where.panel] ? where : null;
    cursor.hidden = true;
    if (!pointer) return showReading(null, null);
    if (usesKeys) place(cursor, pointer.at);
    send({ kind: "read", ...pointer });
  }

  function showReading(asked, reading) {
    ring.hidden = readout.hidden = true;
    const source = asked?.kind === "read" ? pointer : drag; // the kernel may also answer a drag with a reading
    if (!reading || !source || (asked.panel ?? source.panel) !== source.panel) return;
    const line = (tag, text) => Object.assign(document.createElement(tag), { textContent: text });
    readout.replaceChildren(line("b", reading.name), ...reading.values.map((text) => line("span", text)));
    const [x, y] = inside(panels()[source.panel] ?? [0, 0, 1, 1], reading.at);
    place(ring, [x, y]);
    place(readout, [x, y]);
    const beside = (share) => (share > 0.5 ? "calc(-100% - 12px)" : "12px");
    readout.style.translate = `${beside(x)} ${beside(y)}`;
    if (usesKeys) part("speech").textContent = [reading.name, ...reading.values].filter(Boolean).join(". ");
  }

  // Shows the box of the panel that is `factor` times its size around `at`, and shifted by `shift`.
  function move(panel, factor, at, shift = [0, 0]) {
    const [left, top, width, height] = panels()[panel];
    const frame = [[left, top], [left + width, top + height]];
    const corners = frame.map((corner) => corner.map((share, i) => at[i] + factor * (share - at[i]) + shift[i]));
    // The newer box is a part of what the older one shows.
    const through = ({ box: [from, to] }) => (corner) =>
      corner.map((share, i) => from[i] + ((share - frame[0][i]) / (frame[1][i] - frame[0][i])) * (to[i] - from[i]));
    send({ kind: "show", panel, box: corners }, (older, newer) => ({ ...newer, box: newer.box.map(through(older)) }));
  }

  function position(event) {
    const { left, top, width, height } = stage.getBoundingClientRect();
    return [(event.clientX - left) / width, (event.clientY - top) / height];
  }
  const panelOf = (event) => [...part("panels").children].indexOf(event.target);
  const isClick = (event) => Math.hypot(event.clientX - drag.x, event.clientY - drag.y) < CLICK;

  function useKeys(value) {
    if (usesKeys === value) return;
    usesKeys = value;
    update();
  }

  stage.addEventListener("pointerdown", (event) => {
    const [panel, at] = [panelOf(event), position(event)];
    useKeys(false);
    if (panel < 0 || event.button !== 0 || !event.isPrimary) return point(null);
    const isFinger = event.pointerType === "touch";
    const action = model.get("tool") || (model.get("is_editable") ? "edit" : isFinger ? "read" : "box");
    drag = { action, panel, start: at, last: at, x: event.clientX, y: event.clientY };
    // A finger that is about to scroll the page must not edit, so its press is only sent with the end of a tap.
    drag.isHeldBack = isFinger && !model.get("captures_touch");
    event.target.setPointerCapture(event.pointerId);
    if (action === "edit" && !drag.isHeldBack) send({ kind: "press", at });
  });

  stage.addEventListener("pointermove", (event) => {
    const at = position(event);
    if (!event.isPrimary) return;
    if (!drag) return event.pointerType === "touch" || point({ panel: panelOf(event), at });
    if ((!drag.hasMoved && isClick(event)) || !panels()[drag.panel]) return;
    if (!drag.hasMoved) point(null);
    drag.hasMoved = true;
    if (drag.action === "pan") move(drag.panel, 1, at, [drag.last[0] - at[0], drag.last[1] - at[1]]);
    if (drag.action === "edit" && !drag.isHeldBack) send({ kind: "move", at }, latest);
    if (drag.action === "zoom" || drag.action === "box") {
      const [[x0, y0], [x1, y1]] = [drag.start, inside(panels()[drag.panel], at)];
      place(box, [Math.min(x0, x1), Math.min(y0, y1), Math.abs(x1 - x0), Math.abs(y1 - y0)]);
    }
    drag.last = at;
  });

  stage.addEventListener("pointerup", (event) => {
    if (!drag || !event.isPrimary) return;
    const [{ action, panel, start, hasMoved, isHeldBack }, at] = [drag, position(event)];
    const isShort = isClick(event);
    drag = null;
    box.hidden = true;
    if (action === "edit" && isHeldBack && !hasMoved) send({ kind: "press", at: start });
    if (action === "edit" && !(isHeldBack && hasMoved)) send({ kind: "release", at: hasMoved ? at : start });
    if (!panels()[panel]) return;
    if (action === "zoom" && !hasMoved) move(panel, event.shiftKey ? 2 : 0.5, at);
    else if (["zoom", "box"].includes(action) && !isShort) send({ kind: "show", panel, box: [start, inside(panels()[panel], at)] });
    else if (!hasMoved) point({ panel, at });
    if (!hasMoved && ["box", "read"].includes(action) && model.get("takes_clicks")) send({ kind: "click", at, shift: event.shiftKey });
    if (event.pointerType === "touch") choose(""); // so that the next swipe scrolls the page again
  });

  function cancelDrag() {
    if (drag?.action === "edit" && !drag.isHeldBack) send({ kind: "release", at: drag.start });
    drag = null;
    box.hidden = true;
  }
  stage.addEventListener("pointercancel", cancelDrag);
  stage.addEventListener("pointerleave", (event) => event.pointerType === "touch" || usesKeys || point(null));

  const middle = (panel) => {
    const [left, top, width, height] = panels()[panel] ?? [];
    return { panel, at: [left + width / 2, top + height / 2] };
  };
  stage.addEventListener("focus", () => {
    if (!stage.matches(":focus-visible")) return;
    useKeys(true);
    point(pointer ?? middle(0));
  });
  stage.addEventListener("blur", () => {
    useKeys(false);
    point(null);
  });
  stage.addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      cancelDrag();
      return choose("");
    }
    const arrow = ARROWS[event.key];
    // After a click with the mouse, the arrows still scroll the page.
    const isOurs = arrow ? usesKeys : ["+", "=", "-", "0", "n", "N"].includes(event.key);
    if (!isOurs || event.ctrlKey || event.metaKey || event.altKey || !panels().length) return;
    event.preventDefault();
    event.stopPropagation();
    useKeys(true);
    const { panel, at } = pointer && panels()[pointer.panel] ? pointer : middle(0);
    const step = (share) => arrow.map((sign, i) => sign * share * panels()[panel][2 + i]);
    if (event.key.toLowerCase() === "n") return point(middle((panel + 1) % panels().length));
    if (event.key === "0") send({ kind: "reset" }, latest);
    else if (!arrow) move(panel, event.key === "-" ? 2 : 0.5, at);
    else if (event.shiftKey) move(panel, 1, at, step(0.1));
    else return point({ panel, at: inside(panels()[panel], step(0.02).map((share, i) => at[i] + share)) });
    point({ panel, at });
  });

  for (const button of el.querySelectorAll("button[data-tool]")) {
    button.addEventListener("click", (event) => {
      choose(model.get("tool") === button.dataset.tool ? "" : button.dataset.tool);
      if (event.detail === 0 && model.get("tool")) stage.focus(); // by keyboard, the work goes on in the plot
    });
  }
  resetButton.addEventListener("click", () => {
    send({ kind: "reset" }, latest);
    choose("");
  });

  function reportWidth() {
    const pixels = Math.round(stage.getBoundingClientRect().width * devicePixelRatio);
    if (!pixels || pixels === reportedWidth) return;
    reportedWidth = pixels;
    send({ kind: "width", pixels }, latest);
  }
  const observer = new ResizeObserver(reportWidth);
  observer.observe(stage);
  window.addEventListener("resize", reportWidth); // the browser's own zoom may change only the pixel ratio

  for (const name of ["panels", "tool", "inches", "description", "is_editable", "captures_touch"]) model.on(`change:${name}`, update);
  update();
  const removeCanvas = await showCanvas(model, el.querySelector("[inert]"), () => {
    el.dataset.picture = ++pictures;
    showReading(null, null); // it belongs to the previous picture
    if (pointer && !drag) point(pointer);
  });
  return () => {
    observer.disconnect();
    window.removeEventListener("resize", reportWidth);
    removeCanvas();
  };
}

export default { render };
