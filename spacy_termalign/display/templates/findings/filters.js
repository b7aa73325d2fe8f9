// Which findings are shown. Each filter's counts are of what the other filters leave.

const byAlphabet = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" }).compare;
const FILTERS = {
  term: { valuesOf: (finding) => finding.terms },
  kind: { valuesOf: (finding) => [finding.kind] },
  language: { valuesOf: (finding) => [finding.language], names: data.languageNames },
  state: { valuesOf: (finding) => [finding.state], names: STATE_NAMES, all: Object.keys(STATE_NAMES) },
};

function fillFilters() {
  for (const [id, { valuesOf, all }] of Object.entries(FILTERS)) {
    const values = all ?? [...new Set(findings.flatMap(valuesOf))].sort(byAlphabet);
    byId(id).append(...["", ...values].map((value) => new Option("", value)));
  }
}

function showCounts(id, counts, total) {
  for (const option of byId(id).options) {
    const { value } = option;
    const name = value ? (FILTERS[id].names?.[value] ?? value) : "All";
    option.text = `${name} (${formatted(value ? (counts.get(value) ?? 0) : total)})`;
  }
}

// Returns the findings that pass.
function applyFilters() {
  const words = searchedWords();
  const found = findings.filter((finding) => {
    finding.text ??= folded(`${finding.source}\n${finding.target}`);
    return words.every((word) => finding.text.includes(word));
  });
  const chosen = Object.entries(FILTERS).map(([id, { valuesOf }]) => ({ id, valuesOf, value: byId(id).value }));
  const passing = (filters) =>
    found.filter((finding) => filters.every(({ valuesOf, value }) => !value || valuesOf(finding).includes(value)));
  for (const { id, valuesOf } of chosen) {
    const [left, counts] = [passing(chosen.filter((other) => other.id !== id)), new Map()];
    for (const value of left.flatMap(valuesOf)) counts.set(value, (counts.get(value) ?? 0) + 1);
    showCounts(id, counts, left.length);
  }
  const shown = new Set(passing(chosen));
  const sections = new Set([...shown].map(({ node }) => node.parentElement));
  for (const finding of findings) finding.node.hidden = !shown.has(finding);
  for (const section of document.querySelectorAll("section")) section.hidden = !sections.has(section);
  return [...shown];
}
