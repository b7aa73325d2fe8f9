// What a person has decided on a page, with its undo. The browser keeps it under a digest of the
// page's data, so a page from another run starts afresh.

class Work {
  revision = 0; // grows with each change, for caches
  #made = new Map();
  #history = [];
  #storageKey;
  #isDownloaded = true;

  // onOtherTab: Called when one has made a change.
  constructor(name, onOtherTab) {
    this.#storageKey = `${name}:${byId("data").dataset.key}`;
    this.#load();
    window.addEventListener("storage", ({ key }) => {
      if (key !== this.#storageKey) return;
      this.#load();
      onOtherTab();
    });
    window.addEventListener("beforeunload", (event) => {
      if (!this.#isDownloaded && !byId("unsaved").hidden) event.preventDefault();
    });
  }

  #load() {
    this.revision++;
    this.#made = new Map();
    try {
      const stored = localStorage.getItem(this.#storageKey);
      if (stored) this.#made = new Map(JSON.parse(stored));
    } catch {
      byId("unsaved").hidden = false;
    }
  }

  #apply(changes) {
    this.revision++;
    for (const [key, value] of changes) {
      if (value === undefined) this.#made.delete(key);
      else this.#made.set(key, value);
    }
    this.#isDownloaded = false;
    try {
      localStorage.setItem(this.#storageKey, JSON.stringify([...this.#made]));
      byId("unsaved").hidden = true;
    } catch {
      byId("unsaved").hidden = false;
    }
  }

  get(key) {
    return this.#made.get(key);
  }

  get keys() {
    return [...this.#made.keys()];
  }

  get canUndo() {
    return this.#history.length > 0;
  }

  // One step of undo. The value undefined removes a key. Returns how many keys it changed.
  change(changes) {
    const real = [...new Map(changes)].filter(([key, x]) => JSON.stringify(x) !== JSON.stringify(this.get(key)));
    if (real.length) {
      this.#history.push(real.map(([key]) => [key, this.get(key)]));
      this.#apply(real);
    }
    return real.length;
  }

  // Returns the keys that it put back.
  undo() {
    const changes = this.#history.pop() ?? [];
    if (changes.length) this.#apply(changes);
    return changes.map(([key]) => key);
  }

  noteDownload() {
    this.#isDownloaded = true;
  }
}
