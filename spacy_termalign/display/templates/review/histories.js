// Rulings, and merging their histories. This is the twin of glossary/decisions.py.

const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

// With its fields in one order, so that two can be compared.
function rulingOf({ status, source, target, synonyms = [], forbidden = [], details = {} }) {
  const own = data.details.filter((name) => details[name] !== undefined).map((name) => [name, details[name]]);
  return { status, source, target, synonyms, forbidden, details: Object.fromEntries(own) };
}

const untouched = (entry) => rulingOf({ ...entry, status: "open" });

// The length of the longest prefix of `other` that is a subsequence of `history`.
const knownCount = (history, other) => history.reduce((n, ruling) => (same(ruling, other[n]) ? n + 1 : n), 0);
const follows = (later, earlier) => knownCount(later, earlier) === earlier.length;

// The last ruling of `history` that `other` has too. Repetitions count separately.
function lastShared(history, other) {
  const unused = [...other];
  const isShared = (ruling) => {
    const n = unused.findIndex((x) => same(x, ruling));
    return n >= 0 && unused.splice(n, 1);
  };
  return history.filter(isShared).at(-1);
}

// The latest ruling from which both histories descend.
function mergeBase(...histories) {
  // An open ruling at the start is no decision. It records the wording that was found.
  const starts = histories.map(([ruling]) => ruling).filter(({ status }) => status === "open");
  const found = same(starts[0], starts.at(-1)) ? starts[0] : undefined;
  const [first, second] = histories.map((x) => (x[0].status === "open" ? x.slice(1) : x));
  const last = lastShared(first, second);
  if (same(last, lastShared(second, first))) return last ?? found;
  return first[first.findIndex((ruling, n) => !same(ruling, second[n])) - 1] ?? found;
}

// A three-way merge, and whether it has a conflict. The second ruling then wins.
function combined(base, first, second) {
  if (first.status !== second.status) {
    const isUnchanged = (x) => same(x, base) || (x.status === (base?.status ?? "open") && x.status !== "accepted");
    if (isUnchanged(first)) return [second, false];
    return isUnchanged(second) ? [first, false] : [second, true];
  }
  if (first.status !== "accepted") return [second, false];
  const partsOf = ({ source, target, synonyms, forbidden, details }) => ({ source, target, marks: { synonyms, forbidden }, ...details });
  const [old, ours, theirs] = [base ? partsOf(base) : {}, partsOf(first), partsOf(second)];
  const names = [...SIDES, "marks", ...data.details];
  const merged = Object.fromEntries(names.map((name) => [name, (same(theirs[name], old[name]) ? ours : theirs)[name]]));
  const marked = Object.values(merged.marks).flat();
  // One picked the translation that the other marked.
  if (SIDES.some((side) => marked.includes(merged[side]) && ours[side] !== theirs[side])) {
    return [rulingOf({ ...second, details: merged }), true];
  }
  const conflicts = names.some((name) => !same(ours[name], old[name]) && !same(ours[name], merged[name]));
  return [rulingOf({ status: "accepted", ...merged, ...merged.marks, details: merged }), conflicts];
}

// One history that follows both, and whether they conflict.
function mergedRulings(first, second) {
  if (follows(second, first)) return [second, false];
  if (follows(first, second)) return [first, false];
  const [ruling, conflicts] = combined(mergeBase(first, second), first.at(-1), second.at(-1));
  const history = [...first, ...second.slice(knownCount(first, second))];
  return [same(ruling, history.at(-1)) ? history : [...history, ruling], conflicts];
}
