// Which entries are shown, and in which order.

function alphabet(side) {
  try {
    return new Intl.Collator(data.languages[side].tag, { numeric: true }).compare;
  } catch {
    return new Intl.Collator().compare;
  }
}

class Listing {
  order = "rank";
  isDescending = false;
  conflicts = new Set(); // the keys of the decisions on which a loaded file overruled the page
  #decisions;
  #foldedTexts = new WeakMap();

  constructor(decisions) {
    this.#decisions = decisions;
  }

  // A second click on a column turns it round. Figures start with the largest.
  sortBy(order) {
    const startsDescending = ["score", "count", "rivals"].includes(order);
    this.isDescending = order === this.order ? !this.isDescending : startsDescending;
    this.order = order;
  }

  // Those that the filters choose from. What an earlier round left out comes with its status.
  get listed() {
    const [end, status] = [byId("past-cut").checked ? data.end : data.cut, byId("status").value];
    if (status === "conflicts") {
      return this.#decisions.entries.filter((entry) => this.conflicts.has(this.#decisions.decisionOf(entry)?.key));
    }
    const isLeftOut = (entry) => entry.rank >= data.end;
    const isWanted = (entry) => this.#decisions.statusOf(entry) === status && status !== "open";
    return this.#decisions.entries.filter(
      (entry) => entry.rank < end || (isLeftOut(entry) && (this.#decisions.isTouched(entry) || isWanted(entry))),
    );
  }

  #holds(entry, words) {
    const decided = this.#decisions.decided(entry);
    if (!this.#foldedTexts.has(decided)) {
      const names = [...SIDES, "source_forms", "target_forms", "acronym", "long_form", "definition", "note", ...MARKS];
      const texts = [entry, decided].flatMap((x) => names.flatMap((name) => x[name]));
      this.#foldedTexts.set(decided, folded([...texts, ...entry.rivals.map((rival) => rival.text)].join("\n")));
    }
    return words.every((word) => this.#foldedTexts.get(decided).includes(word));
  }

  #sorted(shown) {
    const statuses = Object.keys(STATUS_NAMES);
    const key = {
      rank: (entry) => entry.rank,
      status: (entry) => statuses.indexOf(this.#decisions.statusOf(entry)),
      source: (entry) => this.#decisions.decided(entry).source,
      target: (entry) => this.#decisions.decided(entry).target,
      score: (entry) => Number(this.#decisions.decided(entry).score),
      count: (entry) => this.#decisions.decided(entry).count,
      rivals: (entry) => entry.rivals.length,
    }[this.order];
    const compare = SIDES.includes(this.order) ? alphabet(this.order) : (a, b) => a - b;
    const sign = this.isDescending ? -1 : 1;
    return shown
      .map((entry) => [key(entry), entry])
      .sort((a, b) => sign * compare(a[0], b[0]))
      .map(([, entry]) => entry);
  }

  shown() {
    const words = searchedWords();
    const status = byId("status").value;
    const [least, under] = byId("confidence").value.split(" ").map(Number);
    const needsRivals = byId("several").checked;
    // By the score as it is shown, so that 0.799 is not missing from "0.8 and more".
    const score = (entry) => Number(this.#decisions.decided(entry).shortScore);
    const passes = (entry) =>
      (!(status in STATUS_NAMES) || this.#decisions.statusOf(entry) === status) &&
      score(entry) >= least &&
      score(entry) < under &&
      (!needsRivals || entry.rivals.length > 0) &&
      (!words.length || this.#holds(entry, words));
    return this.#sorted(this.listed.filter(passes));
  }
}
