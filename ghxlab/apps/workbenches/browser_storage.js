// Stores a workbench's project in this browser's IndexedDB. `browser_storage.py` is the kernel's half.
// Each tab writes only to a record of its own, whose id it keeps in sessionStorage.
const MAX_PROJECTS = 50; // of each kind; docs/workbench.md states it
const FORGET = "forget";

const randomId = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
const done = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });

// The summaries are apart from the parts, so that listing the projects does not read their hourly loads.
let database;
async function transaction(mode) {
  if (!database) {
    const request = indexedDB.open("ghxlab", 1);
    request.onupgradeneeded = () => {
      request.result.createObjectStore("summaries", { keyPath: "id" });
      request.result.createObjectStore("parts");
    };
    database = done(request);
  }
  const whole = (await database).transaction(["summaries", "parts"], mode);
  return { whole, summaries: whole.objectStore("summaries"), parts: whole.objectStore("parts") };
}

const latestFirst = async (stores, kind) =>
  (await done(stores.summaries.getAll())).filter((each) => each.kind === kind).sort((a, b) => b.time - a.time);

// The records that hold somebody's work, without repetitions.
const projects = (summaries) =>
  summaries.filter((each, place) => each.isWork && summaries.findIndex((s) => s.digest === each.digest) === place);

function remove(stores, summaries) {
  for (const { id } of summaries) {
    stores.summaries.delete(id);
    stores.parts.delete(id);
  }
}

async function read(stores, summary) {
  return summary ? { summary, parts: await done(stores.parts.get(summary.id)) } : null;
}

// This tab's record: which one it is, and what the tab last wrote to it.
class TabRecord {
  parts = {};
  #queue = Promise.resolve();
  #waiting = null;

  constructor(kind) {
    this.kind = kind;
    this.key = `ghxlab/${kind}`;
  }

  // Returns the record from which to go on: this tab's if it has one, or else the latest of any tab.
  async find() {
    const id = sessionStorage.getItem(this.key);
    // A duplicated tab inherits the id, together with the mark that its original is using it.
    const isInUse = sessionStorage.getItem(`${this.key}/in use`);
    sessionStorage.setItem(`${this.key}/in use`, "yes");
    const stores = await transaction("readonly");
    const summaries = await latestFirst(stores, this.kind);
    const own = summaries.find((each) => each.id === id);
    if (own && !isInUse) Object.assign(this, { id, stamp: own.stamp });
    return { record: await read(stores, own ?? summaries[0]), isThisTabs: Boolean(own) };
  }

  release() {
    sessionStorage.removeItem(`${this.key}/in use`);
  }

  // Of the changes that come while one is being written, only the last is written to each record.
  write({ names, changed, summary, isNew }) {
    this.parts = Object.fromEntries(names.map((name) => [name, changed[name] ?? this.parts[name]]));
    const content = { parts: this.parts, summary };
    if (this.#waiting && !isNew) {
      Object.assign(this.#waiting, content);
      return this.#queue;
    }
    const job = (this.#waiting = { ...content, isNew });
    return (this.#queue = this.#queue.catch(() => {}).then(() => {
      if (this.#waiting === job) this.#waiting = null;
      return this.#put(job);
    }));
  }

  async #put({ parts, summary, isNew }) {
    if (isNew) this.id = undefined;
    const stores = await transaction("readwrite");
    const summaries = await latestFirst(stores, this.kind);
    const stored = summaries.find((each) => each.id === this.id);
    const isWrittenByAnotherTab = stored && stored.stamp !== this.stamp;
    const id = !this.id || isWrittenByAnotherTab ? randomId() : this.id;
    const stamp = randomId();
    stores.summaries.put({ ...summary, id, stamp, kind: this.kind, time: Date.now() });
    stores.parts.put(parts, id);
    // Examples and repetitions do not count as projects, and have a limit of their own.
    const others = summaries.filter((each) => each.id !== id);
    const distinct = projects(others);
    remove(stores, distinct.slice(MAX_PROJECTS - 1));
    remove(stores, others.filter((each) => !distinct.includes(each)).slice(MAX_PROJECTS));
    await done(stores.whole);
    Object.assign(this, { id, stamp });
    sessionStorage.setItem(this.key, id);
  }
}

function render({ model, el }) {
  const kind = model.get("kind");
  const record = new TabRecord(kind);
  const list = Object.assign(document.createElement("select"), { ariaLabel: "Stored projects", hidden: true });
  const status = Object.assign(document.createElement("span"), { role: "status" });
  el.classList.add("gx-storage", "gx-restoring");
  el.append(list, status);

  // With the class gx-unsaved, or gx-storing while a change is being written, the page asks before it is left.
  let isWork = false;
  const showStatus = (isStored) => {
    el.classList.toggle("gx-unsaved", isWork && !isStored);
    const words = isStored ? "Stored in this browser" : "Not stored in this browser. Use “Save project”.";
    if (status.textContent !== (isWork ? words : "")) status.textContent = isWork ? words : "";
  };

  let listed = "";
  async function showList() {
    const others = projects(await latestFirst(await transaction("readonly"), kind)).filter(({ id }) => id !== record.id);
    const labels = others.map(({ name, time }) => {
      const date = new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
      return `${name.slice(0, 60) || "Project without a name"} (${date})`;
    });
    if (listed === (listed = JSON.stringify([labels, others.map(({ id }) => id)]))) return;
    list.replaceChildren(
      new Option("Stored projects …", ""),
      ...others.map(({ id }, place) => new Option(labels[place], id)),
      new Option("Delete these from the browser …", FORGET),
    );
    list.hidden = !others.length;
  }
  const refreshList = () => showList().catch(() => {});

  list.onchange = async () => {
    const choice = list.value;
    list.value = "";
    if (choice === FORGET && !confirm("Delete all stored projects except the one in this tab?")) return;
    const stores = await transaction("readwrite");
    const summaries = await latestFirst(stores, kind);
    const chosen = summaries.find(({ id }) => id === choice);
    if (choice === FORGET) remove(stores, summaries.filter(({ id }) => id !== record.id));
    if (chosen) model.send({ type: "open", record: await read(stores, chosen) });
    refreshList();
  };

  let digest;
  function receive(message) {
    if (message.type === "ready") el.classList.remove("gx-restoring");
    if (message.type === "failed") showStatus(!(isWork = true));
    if (message.type !== "write") return;
    // A change builds on the one before. If that was lost with the connection, the kernel must send everything again.
    if (message.follows && message.follows !== digest) return model.send({ type: "hello", record: null, isNew: true });
    ({ isWork, digest } = message.summary);
    el.ariaBusy = "true";
    el.classList.toggle("gx-storing", isWork);
    const writing = (el.writing = record.write(message));
    writing.then(() => true, () => false).then((isStored) => {
      if (el.writing !== writing) return;
      el.ariaBusy = "false";
      el.classList.remove("gx-storing");
      showStatus(isStored);
      refreshList();
    });
  }
  model.on("msg:custom", receive);

  const listeners = new AbortController();
  addEventListener("pagehide", () => record.release(), listeners);
  addEventListener("focus", refreshList, listeners);
  record.find().catch(() => ({ record: null, isThisTabs: false })).then((found) => {
    if (!found.record?.summary.isWork && !found.isThisTabs) el.classList.remove("gx-restoring");
    model.send({ type: "hello", ...found });
  });
  return () => {
    listeners.abort();
    model.off("msg:custom", receive);
    record.release();
  };
}

export default { render };
