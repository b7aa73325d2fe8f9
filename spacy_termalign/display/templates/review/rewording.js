// An entry as a reviewer has decided it, and merging equal ones. This is the twin of
// glossary/rewording.py.

const [LONGEST_ENDING, SHORTEST_STEM] = [2, 4];
const NOWHERE = [0, 0];

// Whether the text has each word of the wording, but for its ending.
function shows(text, wording) {
  return (wording.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).every((word) => {
    const letters = [...word];
    const stem = letters.slice(0, Math.max(letters.length - LONGEST_ENDING, SHORTEST_STEM)).join("");
    return new RegExp(`(?<!\\p{Ll})${stem}`, "u").test(text.toLowerCase());
  });
}

// An example that does not fit on this side keeps only its other one.
function withExamples(entry, side, fits) {
  const examples = entry.examples.map((x) => (fits(x[side]) ? x : { ...x, [side]: "", [`${side}_span`]: NOWHERE }));
  return { ...entry, examples: examples.filter(({ source, target }) => source || target) };
}

function withSide(entry, side, text, forms, gender) {
  const changed = { ...entry, [side]: text, [`${side}_forms`]: forms, [`${side}_gender`]: gender };
  for (const name of side === entry.side ? ["acronym", "long_form"] : []) {
    if (entry[name] === entry[side]) changed[name] = text;
  }
  return changed;
}

// What the text said of the old wording stays only if it is true of the new one.
function reworded(entry, side, text) {
  const [forms, gender] = [entry[`${side}_forms`], entry[`${side}_gender`]];
  if ([entry[side], ...forms].includes(text)) return withSide(entry, side, text, forms, gender);
  if (side !== entry.side) {
    const picked = entry.rivals.find((rival) => rival.text === text);
    entry = { ...entry, score: "1.0", shortScore: "1.00", pair_count: picked?.count ?? 0 };
    if (picked) {
      const rivals = entry.rivals.filter((rival) => rival !== picked);
      const examples = picked.example ? [picked.example] : [];
      return withSide({ ...entry, rivals, examples }, side, text, picked.forms, picked.gender);
    }
  }
  const kept = forms.filter((form) => shows(form, text) && shows(text, form));
  return withExamples(withSide(entry, side, text, kept, kept.length ? gender : ""), side, (x) => shows(x, text));
}

function withDetails(entry, { contexts, ...details }) {
  const changed = { ...entry, ...details };
  if (contexts) {
    changed.examples = contexts.map(
      ([source, target]) =>
        entry.examples.find((x) => x.source === source && x.target === target) ??
        { source, target, source_span: NOWHERE, target_span: NOWHERE },
    );
  }
  if (wordClass(changed.pos) !== "NOUN") changed.source_gender = changed.target_gender = "";
  // Whichever of the two is not given is the term itself.
  const [acronym, long_form] = [changed.acronym, changed.long_form].map((text) => text || changed[changed.side]);
  return { ...changed, ...(acronym === long_form ? { acronym: "", long_form: "" } : { acronym, long_form }) };
}

function asDecided(entry, ruling) {
  if (ruling.status !== "accepted") return entry;
  for (const side of SIDES) entry = reworded(entry, side, ruling[side]);
  const side = translatedSide(entry);
  for (const text of ruling.forbidden) {
    if (!shows(entry[side], text)) entry = withExamples(entry, side, (x) => !shows(x, text));
  }
  const { synonyms, forbidden } = ruling;
  const rivals = entry.rivals.filter(({ text }) => !synonyms.includes(text) && !forbidden.includes(text));
  return { ...withDetails(entry, ruling.details), synonyms, forbidden, rivals };
}

const SINGLE_VALUED = [["pos"], ["source_gender"], ["target_gender"], ["acronym", "long_form"]];
const isTyped = (example) => SIDES.every((side) => same(example[`${side}_span`], NOWHERE));

// rows: Accepted entries of one wording, each with the details that a reviewer has set.
function mergedEntry(rows) {
  const entries = rows.map(({ entry }) => entry);
  if (entries.length === 1) return entries[0];
  const merged = { ...entries[0] };
  for (const names of SINGLE_VALUED) {
    const typed = rows.filter(({ details }) => names.some((name) => name in details)).map(({ entry }) => entry);
    const chosen = [...typed, ...entries].find((entry) => entry[names[0]]) ?? entries[0];
    for (const name of names) merged[name] = chosen[name];
  }
  const distinct = (name) => [...new Set(entries.flatMap((entry) => entry[name]))].filter(Boolean);
  for (const name of ["definition", "note"]) merged[name] = distinct(name).join(" ");
  for (const name of ["source_forms", "target_forms", ...MARKS]) merged[name] = distinct(name);
  merged.synonyms = merged.synonyms.filter((text) => !merged.forbidden.includes(text));
  merged.rivals = merged.rivals.filter(({ text }) => !MARKS.some((mark) => merged[mark].includes(text)));
  const examples = entries.flatMap((entry) => entry.examples).sort((a, b) => isTyped(b) - isTyped(a));
  merged.examples = distinctBy(examples, ({ source, target }) => JSON.stringify([source, target]))
    .filter((example, n) => isTyped(example) || n < data.mostExamples);
  return merged;
}
