// The glossary that the page was made of, and how its text is shown. An entry has the fields of
// Python's `Entry`.

const SIDES = ["source", "target"];
// What another translation may be marked as, by the name of its list in a decision.
const MARK_NAMES = { synonyms: "Synonym", forbidden: "Forbidden" };
const MARKS = Object.keys(MARK_NAMES);
const POS_NAMES = { NOUN: "noun", PROPN: "name", VERB: "verb", ADJ: "adjective" };
const GENDER_NAMES = { "": "", masculine: "m.", feminine: "f.", neuter: "n." };
const STATUS_NAMES = {
  open: data.isFollowUp ? "New" : "Open",
  accepted: "Accepted",
  rejected: "Rejected",
};

const otherSide = (side) => (side === "source" ? "target" : "source");
const translatedSide = (entry) => otherSide(entry.side);
const wordClass = (pos) => (["VERB", "ADJ"].includes(pos) ? pos : "NOUN");
const isAcronym = (entry) => entry[entry.side] === entry.acronym;
const distinctBy = (items, keyOf) => [...Map.groupBy(items, keyOf).values()].map(([first]) => first);
const languageName = (side) => (data.languages[side].tag === "und" ? side : data.languages[side].name);

function unpacked(example) {
  if (!example) return null;
  const [[source, ...source_span], [target, ...target_span]] = example;
  return { source: data.texts[source], target: data.texts[target], source_span, target_span };
}

// Those from `data.cut` on are unlikely to be terms. Those from `data.end` on were left out
// because of a decision in an earlier round.
const foundEntries = data.entries;
foundEntries.forEach((entry, rank) => {
  Object.assign(entry, { rank, examples: entry.examples.map(unpacked) });
  for (const rival of entry.rivals) rival.example = unpacked(rival.example);
});

// For a term that a reviewer adds, or that only a loaded file has.
function absentEntry({ term, side, pos }, { source, target }) {
  return {
    ...{ term, side, pos, source, target, [side]: term, rulings: [], isAbsent: true },
    ...{ score: "1.0", shortScore: "1.00", termhood: "0.0", count: 0, pair_count: 0 },
    ...{ rivals: [], examples: [], source_forms: [], target_forms: [], synonyms: [], forbidden: [] },
    ...{ acronym: "", long_form: "", source_gender: "", target_gender: "", definition: "", note: "" },
  };
}

function inLanguage(side, node) {
  node.lang = data.languages[side].tag;
  node.dir = data.languages[side].direction;
  return node;
}
