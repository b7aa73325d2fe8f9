// Which entry each decision is about, and the glossary that results. This is the twin of
// glossary/review.py. A decision has a term, a side, a part of speech and its rulings.

const subjectOf = (side, term, pos) => `${side}\t${term}\t${wordClass(pos)}`;
const decisionSubject = ({ side, term, pos }) => subjectOf(side, term, pos);
const entrySubject = (entry) => subjectOf(entry.side, entry[entry.side], entry.pos);
const statusIn = (decision) => decision?.rulings.at(-1).status ?? "open";

// Python sorts by code points, and JavaScript by UTF-16 units.
function bySubject(...decisions) {
  const [one, other] = decisions.map((x) => Array.from(decisionSubject(x), (letter) => letter.codePointAt(0)));
  const n = one.findIndex((point, k) => point !== other[k]);
  return n < 0 ? one.length - other.length : one[n] - (other[n] ?? -1);
}

function termKey(text, side) {
  const lower = /^(tr|az)\b/.test(data.languages[side].tag) ? text.toLocaleLowerCase("tr") : text.toLowerCase();
  return lower.normalize("NFC").replaceAll("ß", "ss").replaceAll("ς", "σ").replace(/[\s\-‐‑]/g, "");
}

function spellings(term, side) {
  const key = termKey(term, side);
  const endings = data.languages[side].plurals.filter(([, singular]) => key.endsWith(singular));
  return [key, ...endings.map(([plural, singular]) => key.slice(0, key.length - singular.length) + plural)];
}

const extractedEntries = foundEntries.filter((entry) => !entry.isAbsent);
const entriesBySubject = Map.groupBy(extractedEntries, entrySubject);
let entriesBySpelling; // built when it is first needed

function spellingKeys(entry) {
  const forms = entry[`${entry.side}_forms`].filter((form) => !form.endsWith("-"));
  return [...spellings(entry[entry.side], entry.side), ...forms.map((form) => termKey(form, entry.side))];
}

// The entries that a spelling of a term may mean. Without a part of speech that is a noun, or any
// entry that has this translation.
function entriesSpelt({ term, side, pos }, translation) {
  entriesBySpelling ??= Map.groupBy(
    extractedEntries.flatMap((entry) => spellingKeys(entry).map((key) => [`${entry.side}\t${key}`, entry])),
    ([key]) => key,
  );
  const near = spellings(term, side).flatMap((key) => entriesBySpelling.get(`${side}\t${key}`) ?? []);
  const other = otherSide(side);
  const isTranslated = (entry) => [entry[other], ...entry[`${other}_forms`]].some((x) => x.toLowerCase() === translation.toLowerCase());
  return [...new Set(near.map(([, entry]) => entry))]
    .filter((entry) => wordClass(entry.pos) === wordClass(pos) || (!pos && isTranslated(entry)))
    .sort((a, b) => a.order - b.order);
}

class Review {
  matched = new Map(); // each entry's decision
  absent = []; // the decisions on terms that the text lacks
  #rejected = new Set();

  constructor(decisions) {
    const inexact = [];
    for (const decision of decisions) {
      const exact = entriesBySubject.get(decisionSubject(decision));
      if (!exact) inexact.push(decision);
      for (const entry of exact ?? []) this.matched.set(entry, decision);
      if (statusIn(decision) === "rejected") this.#rejected.add(decisionSubject(decision));
    }
    for (const decision of inexact.sort(bySubject)) {
      const near = entriesSpelt(decision, decision.rulings.at(-1)[otherSide(decision.side)]);
      const free = near.find((entry) => !this.matched.has(entry));
      if (free) this.matched.set(free, decision);
      else this.absent.push(decision);
      if (free && statusIn(decision) === "rejected") this.#rejected.add(entrySubject(free));
    }
  }

  // An absent term takes the place, counts and contexts of an open entry that has its new wording.
  origin(entry, ruling) {
    if (!entry.isAbsent || ruling.status !== "accepted") return entry;
    const { side } = entry;
    const [term, pos] = [ruling[side], ruling.details.pos ?? entry.pos];
    const isSame = spellings(term, side).some((key) => spellings(entry.term, side).includes(key));
    if (isSame && wordClass(pos) === wordClass(entry.pos)) return entry;
    return entriesSpelt({ term, side, pos }).find((x) => statusIn(this.matched.get(x)) === "open") ?? entry;
  }

  // Whether the entry's acronym, or the long form of the acronym that it is, was rejected.
  hasRejectedLink(entry) {
    const other = isAcronym(entry) ? entry.long_form : entry.acronym;
    return Boolean(other) && this.#rejected.has(subjectOf(entry.side, other, entry.pos));
  }
}

// rows: In the glossary's order, each accepted `entry` with what was `found` and the `details`.
function mergedEntries(rows) {
  const merged = new Map();
  const keyOf = ({ entry }) => JSON.stringify([entry.source, entry.target, wordClass(entry.pos)]);
  // An entry that was found under this very term has the counts that are true of it.
  const isRenamed = ({ found, entry }) => found.isAbsent || found[found.side] !== entry[entry.side];
  // These fields belong to one side, and an entry has no place for those of the other.
  const isOneSided = ({ entry }) => entry.synonyms.length || entry.forbidden.length || entry.acronym;
  for (const group of Map.groupBy(rows, keyOf).values()) {
    group.sort((a, b) => isRenamed(a) - isRenamed(b));
    const sides = group.filter(isOneSided).map(({ entry }) => entry.side);
    for (const side of new Set(sides.length ? sides : [group[0].entry.side])) {
      const own = group.filter(({ entry }) => entry.side === side);
      own.push(...group.filter(({ entry }) => ![side, ...sides].includes(entry.side)));
      merged.set(own[0], mergedEntry(own));
    }
  }
  return rows.flatMap((row) => merged.get(row) ?? []);
}
