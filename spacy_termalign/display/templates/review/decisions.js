// What the reviewer has decided. A ruling and its history are those of glossary/decisions.py.

const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

// With its fields in one order, so that two can be compared.
function rulingOf({ status, source, target, synonyms = [], forbidden = [], details = {} }) {
  const own = data.details.filter((name) => details[name] !== undefined).map((name) => [name, details[name]]);
  return { status, source, target, synonyms, forbidden, details: Object.fromEntries(own) };
}

const untouched = (entry) => rulingOf({ ...entry, status: "open" });

class Decisions {
  // By an entry's key: how its ruling differs from the entry, since all local pages share a few
  // megabytes. `rulings` are those of a loaded file, and `absent` names a term that the page lacks.
  work;
  #absent = new Map();
  #decided = new WeakMap();

  constructor(onOtherTab) {
    this.work = new Work("termalign-review-4", onOtherTab);
  }

  get entries() {
    const keys = this.work.keys.filter((key) => typeof key === "string");
    return [...foundEntries, ...keys.map((key) => this.absentEntry(this.work.get(key).absent, this.work.get(key)))];
  }

  // subject: Its term, side and part of speech.
  absentEntry(subject, wording) {
    const key = JSON.stringify([subject.side, subject.term, wordClass(subject.pos)]);
    if (!this.#absent.has(key)) {
      const rank = foundEntries.length + this.#absent.size;
      this.#absent.set(key, { ...absentEntry(subject, wording), key, rank, order: Infinity, absent: subject });
    }
    return this.#absent.get(key);
  }

  // Those that it had before this reviewer's.
  #earlier(entry) {
    return (this.work.get(entry.key)?.rulings ?? entry.rulings).map(rulingOf);
  }

  of(entry) {
    const stored = this.work.get(entry.key);
    return stored ? rulingOf({ ...entry, ...stored }) : (this.#earlier(entry).at(-1) ?? untouched(entry));
  }

  statusOf(entry) {
    return (this.work.get(entry.key) ?? entry.rulings.at(-1))?.status ?? "open";
  }

  // The entry as the files would have it.
  decided(entry) {
    const stored = this.work.get(entry.key);
    const memory = stored ?? entry;
    if (!this.#decided.has(memory)) this.#decided.set(memory, asDecided(entry, this.of(entry)));
    return this.#decided.get(memory);
  }

  // The oldest first. A term that nobody has ever decided has none.
  rulings(entry) {
    const [earlier, own] = [this.#earlier(entry), this.of(entry)];
    const isUnchanged = own.status === "open" ? (earlier.at(-1)?.status ?? "open") === "open" : same(own, earlier.at(-1));
    if (isUnchanged) return earlier;
    // What was found tells a merge that this reviewer changed the wording, and another did not.
    const isReworded = !entry.absent && !same({ ...own, status: "open", details: {} }, untouched(entry));
    return [...(earlier.length || !isReworded ? earlier : [untouched(entry)]), own];
  }

  isTouched(entry) {
    return this.work.get(entry.key) !== undefined;
  }

  #change(entry, ruling, rulings = this.work.get(entry.key)?.rulings) {
    if (!rulings && same(ruling, this.#earlier(entry).at(-1) ?? untouched(entry))) return [entry.key, undefined];
    const plain = entry.absent ? {} : untouched(entry);
    const own = Object.entries(ruling).filter(([name, value]) => name === "status" || !same(value, plain[name]));
    return [entry.key, { ...Object.fromEntries(own), rulings, absent: entry.absent }];
  }

  // What was said of a wording does not hold for another, and a translation is not its own rival.
  #amended(entry, status, { details: changed = {}, ...wording }) {
    const old = this.of(entry);
    const ruling = { ...old, ...wording, status };
    const details = { ...old.details };
    SIDES.forEach((side, n) => {
      if (ruling[side] === old[side]) return;
      delete details[`${side}_gender`];
      details.contexts &&= details.contexts
        .map((pair) => (shows(pair[n], ruling[side]) ? pair : pair.with(n, "")))
        .filter((pair) => pair.some(Boolean));
    });
    for (const mark of MARKS) ruling[mark] = ruling[mark].filter((text) => text !== ruling[translatedSide(entry)]);
    return rulingOf({ ...ruling, details: { ...details, ...changed } });
  }

  // One step of undo. Returns how many entries it changed.
  decide(chosen, status, changes = {}) {
    const ruling = (entry) => (status === "open" ? untouched(entry) : this.#amended(entry, status, changes));
    return this.work.change(chosen.map((entry) => this.#change(entry, ruling(entry))));
  }

  // loaded: Each entry with all of its rulings.
  takeOver(loaded) {
    const changed = loaded.filter(([entry, rulings]) => !same(rulings, this.rulings(entry)));
    return this.work.change(changed.map(([entry, rulings]) => this.#change(entry, rulings.at(-1), rulings)));
  }
}
