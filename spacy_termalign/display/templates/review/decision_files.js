// Writing a file of decisions, and loading one. Merging is the twin of glossary/decisions.py.

function asDecisionFile(decisions) {
  const filled = ({ synonyms, forbidden, details, ...rest }) => ({
    ...rest,
    ...Object.fromEntries(Object.entries({ synonyms, forbidden, details }).filter(([, x]) => Object.keys(x).length)),
  });
  const records = decisions.entries.flatMap((entry) => {
    const rulings = decisions.rulings(entry).map(filled);
    const history = rulings.length > 1 ? rulings.slice(0, -1) : undefined;
    return rulings.length ? [{ term: entry.term, side: entry.side, pos: entry.pos, ...rulings.at(-1), history }] : [];
  });
  const { source, target } = data.languages;
  return asJsonLines({ ...data.decisionFormat, source_lang: source.tag, target_lang: target.tag }, "decisions", records);
}

// Whether all of the earlier rulings are among the later ones, in their order.
const follows = (later, earlier) => later.reduce((n, ruling) => n + same(ruling, earlier[n]), 0) === earlier.length;

// Each one's changes to the base, and whether any clash. Those of the second then hold.
function combined(base, first, second) {
  if (first.status !== "accepted" || second.status !== "accepted") return [second, first.status !== second.status];
  const partsOf = ({ status, details, ...wording }) => ({ wording, ...details });
  const [old, ours, theirs] = [base ? partsOf(base) : {}, partsOf(first), partsOf(second)];
  const names = ["wording", ...data.details];
  const isChanged = (parts, name) => !same(parts[name], old[name]);
  const clashes = names.some((x) => isChanged(ours, x) && isChanged(theirs, x) && !same(ours[x], theirs[x]));
  const { wording, ...details } = Object.fromEntries(names.map((x) => [x, (isChanged(theirs, x) ? theirs : ours)[x]]));
  return [rulingOf({ status: "accepted", ...wording, details }), clashes];
}

function mergedRulings(first, second) {
  if (follows(second, first)) return [second, false];
  if (follows(first, second)) return [first, false];
  const shared = first.findIndex((ruling, n) => !same(ruling, second[n]));
  const base = first[shared - 1] ?? [first[0], second[0]].find(({ status }) => status === "open");
  const [ruling, clashes] = combined(base, first.at(-1), second.at(-1));
  return [[...first, ...second.slice(shared), ...(same(ruling, second.at(-1)) ? [] : [ruling])], clashes];
}

class FileFault extends Error {}

function checkedRuling(record) {
  const isText = (value) => typeof value === "string";
  const isList = (value, isItem) => Array.isArray(value) && value.every(isItem);
  const ruling = rulingOf(record);
  const { contexts = [], pos = "NOUN", ...others } = ruling.details;
  const isSound =
    ruling.status in STATUS_NAMES &&
    SIDES.every((side) => isText(ruling[side]) && (ruling[side].trim() || ruling.status !== "accepted")) &&
    MARKS.every((mark) => isList(ruling[mark], isText)) &&
    isList(contexts, (pair) => isList(pair, isText) && pair.length === 2) &&
    pos in POS_NAMES &&
    Object.values(others).every(isText) &&
    SIDES.every((side) => (others[`${side}_gender`] ?? "") in GENDER_NAMES);
  if (!isSound) throw new TypeError();
  return ruling;
}

function turned({ source, target, details: { source_gender, target_gender, contexts, ...others }, ...rest }) {
  const details = { ...others, source_gender: target_gender, target_gender: source_gender };
  return rulingOf({ ...rest, source: target, target: source, details: { ...details, contexts: contexts?.map((x) => x.toReversed()) } });
}

function isSameLanguage(one, other) {
  const [first, second] = [one, other].map((tag) => new Intl.Locale(tag.split(/[-_]/)[0]).toString());
  return first === second || [first, second].includes("und");
}

function parsedDecisions(text) {
  try {
    const file = JSON.parse(text);
    if (file?.format !== data.decisionFormat.format) throw new FileFault("this is no file of decisions");
    if (file.version > data.decisionFormat.version) throw new FileFault("it is from a later release than this page");
    const fits = (sides) => sides.every((side, n) => isSameLanguage(file[`${SIDES[n]}_lang`], data.languages[side].tag));
    const isTurned = !fits(SIDES);
    if (isTurned && !fits(SIDES.toReversed())) throw new FileFault(`it is for ${file.source_lang} to ${file.target_lang}`);
    return file.decisions.map((record) => {
      const { term, side, pos, history = [] } = record;
      if (!term.trim() || !SIDES.includes(side) || !((pos ?? "NOUN") in POS_NAMES)) throw new TypeError();
      const rulings = [...history, record].map(checkedRuling);
      return isTurned ? [{ term, side: otherSide(side), pos }, rulings.map(turned)] : [{ term, side, pos }, rulings];
    });
  } catch (error) {
    throw error instanceof FileFault ? error : new FileFault("it is cut off, damaged, or no file of decisions");
  }
}

// Gives a function that finds an entry by its term, or else by any of its spellings and forms.
function entryFinder(entries) {
  const keyOf = (side, text) => `${side} ${text.toLowerCase().replace(/[\s\-‐‑]/g, "")}`;
  const spelt = Map.groupBy(
    entries.flatMap((entry) => [entry.term, entry[entry.side], ...entry[`${entry.side}_forms`]].map((text) => [text, entry])),
    ([text, entry]) => keyOf(entry.side, text),
  );
  // A decision without a part of speech is about a noun, unless it has this very translation.
  return ({ term, side, pos }, translation) => {
    const near = (spelt.get(keyOf(side, term)) ?? []).map(([, entry]) => entry);
    const own = near.filter((entry) => wordClass(entry.pos) === wordClass(pos));
    const alike = near.filter((entry) => !pos && entry[translatedSide(entry)] === translation);
    return own.find((entry) => entry.term === term) ?? own[0] ?? alike[0];
  };
}

// Returns how many entries have changed, and the terms on which the file and the page disagreed.
function loadDecisions(decisions, text) {
  const [find, loaded, clashing] = [entryFinder(decisions.entries), new Map(), []];
  const parsed = parsedDecisions(text).map(([subject, rulings]) => [subject, rulings, find(subject, rulings.at(-1)[otherSide(subject.side)])]);
  const named = new Set(parsed.filter(([{ term }, , entry]) => entry?.term === term).map(([, , entry]) => entry));
  for (const [subject, rulings, near] of parsed) {
    const isFree = near && !loaded.has(near) && (near.term === subject.term || !named.has(near));
    const entry = isFree ? near : decisions.absentEntry(subject, rulings.at(-1));
    const [merged, clashes] = mergedRulings(loaded.get(entry) ?? decisions.rulings(entry), rulings);
    loaded.set(entry, merged);
    if (clashes) clashing.push(subject.term);
  }
  return [decisions.takeOver([...loaded]), clashing];
}
