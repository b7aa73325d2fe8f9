// The glossary that the page was made of, and how its text is shown. The scripts of this folder
// become one module, in the order that page.html gives.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const entries = data.entries;
entries.forEach((entry, rank) => (entry.rank = rank));
// Those from `data.cut` on are unlikely to be terms, and are listed once the reviewer asks for them.
const listedEntries = () => (byId("past-cut").checked ? entries : entries.slice(0, data.cut));

const SIDES = ["source", "target"];
// What another translation may be marked as, by the name of its list in a decision.
const MARK_NAMES = { synonyms: "Synonym", forbidden: "Forbidden" };
const MARKS = Object.keys(MARK_NAMES);
const POS_NAMES = { NOUN: "noun", PROPN: "name", VERB: "verb", ADJ: "adjective" };
const STATUS_NAMES = {
  open: data.isFollowUp ? "New" : "Open",
  accepted: "Accepted",
  rejected: "Rejected",
};

const translatedSide = (entry) => (entry.side === "source" ? "target" : "source");
const formatted = new Intl.NumberFormat("en").format;
const counted = (n, one, many = `${one}s`) => `${formatted(n)} ${n === 1 ? one : many}`;

// Strings become text nodes, so users' text is never parsed as markup.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function inLanguage(side, node) {
  node.lang = data.languages[side];
  node.dir = data.directions[side];
  return node;
}

function languageName(side) {
  const code = data.languages[side];
  try {
    return code === "und" ? side : new Intl.DisplayNames("en", { type: "language" }).of(code);
  } catch {
    return code;
  }
}

// An entry with the reviewer's wording. This is the twin of `as_decided` in glossary/review.py.
function asDecided(entry, decision) {
  if (!decision) return entry;
  const isMarked = ({ text }) => MARKS.some((mark) => decision[mark].includes(text));
  const decided = { ...entry, ...decision, rivals: entry.rivals.filter((x) => !isMarked(x)) };
  const side = translatedSide(entry);
  if ([entry[side], ...entry.forms[side]].includes(decided[side])) return decided;
  const picked = entry.rivals.find((rival) => rival.text === decided[side]);
  return {
    ...decided,
    score: "1.0",
    shortScore: "1.00",
    pairCount: picked ? picked.count : 0,
    rivals: decided.rivals.filter((rival) => rival !== picked),
    examples: picked?.example ? [picked.example] : entry.examples,
  };
}
