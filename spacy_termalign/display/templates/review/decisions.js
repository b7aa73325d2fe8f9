// What the reviewer has decided: kept in the browser under a digest of this very glossary.

const STORAGE_KEY = `termalign-review-2:${byId("data").dataset.key}`;

const wordingIn = ({ source, target, synonyms, forbidden }) => ({ source, target, synonyms, forbidden });

class Decisions {
  // By rank: {status, source, target, synonyms, forbidden}. An open entry has none.
  #made = new Map();
  #history = [];
  isStored = true;

  constructor() {
    this.load();
  }

  load() {
    const earlier = entries.filter((entry) => entry.earlier);
    this.#made = new Map(earlier.map((e) => [e.rank, { status: "accepted", ...e.earlier }]));
    try {
      const stored = localStorage.getItem(STORAGE_KEY);
      if (stored) this.#made = new Map(JSON.parse(stored).map(Decisions.#unpack));
    } catch {
      this.isStored = false;
    }
  }

  // Wording is stored only where it was changed, since all local pages share a few megabytes.
  static #pack([rank, { status, ...wording }]) {
    const isChanged = JSON.stringify(wording) !== JSON.stringify(wordingIn(entries[rank]));
    return isChanged ? [rank, status, wording] : [rank, status];
  }

  static #unpack([rank, status, wording = wordingIn(entries[rank])]) {
    return [rank, { status, ...wording }];
  }

  #apply(changes) {
    for (const [entry, decision] of changes) {
      if (decision) this.#made.set(entry.rank, decision);
      else this.#made.delete(entry.rank);
    }
    try {
      localStorage.setItem(STORAGE_KEY, JSON.stringify([...this.#made].map(Decisions.#pack)));
      this.isStored = true;
    } catch {
      this.isStored = false;
    }
  }

  of(entry) {
    return this.#made.get(entry.rank);
  }

  statusOf(entry) {
    return this.of(entry)?.status ?? "open";
  }

  wordingOf(entry) {
    return wordingIn(this.of(entry) ?? entry);
  }

  count(status) {
    return entries.filter((entry) => this.statusOf(entry) === status).length;
  }

  // The translation that an entry is accepted with is neither its own synonym nor forbidden.
  #reworded(entry, changes) {
    const wording = { ...this.wordingOf(entry), ...changes };
    const translation = wording[translatedSide(entry)];
    for (const mark of MARKS) wording[mark] = wording[mark].filter((text) => text !== translation);
    return wording;
  }

  // One step of undo. Returns how many entries it changed.
  decide(chosen, status, wording = {}) {
    const changes = chosen
      .map((e) => [e, status === "open" ? undefined : { status, ...this.#reworded(e, wording) }])
      .filter(([entry, decision]) => JSON.stringify(decision) !== JSON.stringify(this.of(entry)));
    if (changes.length) {
      this.#history.push(changes.map(([entry]) => [entry, this.of(entry)]));
      this.#apply(changes);
    }
    return changes.length;
  }

  get canUndo() {
    return this.#history.length > 0;
  }

  // Returns the entries that it put back.
  undo() {
    const changes = this.#history.pop() ?? [];
    this.#apply(changes);
    return changes.map(([entry]) => entry);
  }
}
