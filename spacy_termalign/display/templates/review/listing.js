// Which entries are shown, and in which order.

// Search ignores case, accents, vowel points and the width of characters.
const folded = (text) =>
  text.normalize("NFKD").replace(/[\u0300-\u036f\u0591-\u05c7\u064b-\u065f]/g, "").toLowerCase();

function alphabet(side) {
  try {
    return new Intl.Collator(data.languages[side], { numeric: true }).compare;
  } catch {
    return new Intl.Collator().compare;
  }
}

class Listing {
  order = "rank";
  isDescending = false;
  #decisions;
  #foldedTexts = [];

  constructor(decisions) {
    this.#decisions = decisions;
  }

  // A second click on a column turns it round. Figures start with the largest.
  sortBy(order) {
    const startsDescending = ["score", "count", "rivals"].includes(order);
    this.isDescending = order === this.order ? !this.isDescending : startsDescending;
    this.order = order;
  }

  #holds(entry, words) {
    const own = [entry.source, entry.target, ...entry.rivals.map((rival) => rival.text)];
    let text = (this.#foldedTexts[entry.rank] ??= folded(own.join("\n")));
    const { source, target } = this.#decisions.wordingOf(entry);
    if (source !== entry.source || target !== entry.target) text += folded(`\n${source}\n${target}`);
    return words.every((word) => text.includes(word));
  }

  #sorted(shown) {
    const statuses = Object.keys(STATUS_NAMES);
    const key = {
      rank: (entry) => entry.rank,
      status: (entry) => statuses.indexOf(this.#decisions.statusOf(entry)),
      source: (entry) => this.#decisions.wordingOf(entry).source,
      target: (entry) => this.#decisions.wordingOf(entry).target,
      score: (entry) => Number(entry.score),
      count: (entry) => entry.count,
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
    const words = folded(byId("search").value).split(/\s+/).filter(Boolean);
    const status = byId("status").value;
    const [least, under] = byId("confidence").value.split(" ").map(Number);
    const needsRivals = byId("several").checked;
    // By the score as it is shown, so that 0.799 is not missing from "0.8 and more".
    const passes = (entry) =>
      (!status || this.#decisions.statusOf(entry) === status) &&
      Number(entry.shortScore) >= least &&
      Number(entry.shortScore) < under &&
      (!needsRivals || entry.rivals.length > 0) &&
      (!words.length || this.#holds(entry, words));
    return this.#sorted(listedEntries().filter(passes));
  }
}
