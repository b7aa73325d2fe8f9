// The glossaries that the page gives. Their columns, markup and notes are the command's own, and
// come with the data. The tests check that both write the same bytes.

const { csv, tbx, notes } = data.layouts;
const FORMULA = /^'*[\s\x1c-\x1f\x85]*[-=+@]/;
const XML_ESCAPES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;" };

const filled = (template, values) => template.replace(/\{(\w+)\}/g, (_, name) => values[name]);
const rivalsOf = (entry) => entry.rivals.map(({ text, count }) => `${text} (${count})`);

function cellsOf(entry) {
  const cells = { ...entry, other_translations: rivalsOf(entry) };
  for (const side of SIDES) {
    ["", "_2", "_3"].forEach((suffix, n) => (cells[`${side}_example${suffix}`] = entry.examples[n]?.[side] ?? ""));
    for (const mark of MARKS) cells[`${side}_${mark}`] = side === entry.side ? [] : entry[mark];
  }
  return cells;
}

function csvCell(value) {
  const text = [value].flat().join("; ");
  const safe = FORMULA.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function asCsv(entries) {
  const records = entries.map(cellsOf);
  const isUsed = (column) => records.some((record) => record[column].length);
  const header = [...csv.columns, ...csv.optionalColumns.filter(isUsed)];
  const rows = records.map((record) => header.map((column) => csvCell(record[column])));
  return "\ufeff" + [header, ...rows].map((row) => `${row.join(",")}\r\n`).join("");
}

function xmlText(text) {
  return text
    .replace(/[\x0b\x0c\x1c-\x1f]/g, " ")
    .replace(/[\x00-\x08\x0e-\x1b\ufffe\uffff]/g, "")
    .replace(/[&<>"\r]/g, (character) => XML_ESCAPES[character]);
}

const tbxFields = (name, texts) =>
  [...new Set(texts)].filter(Boolean).map((text) => filled(tbx[name], { text: xmlText(text) })).join("");

function digest(term) {
  let value = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(term)) {
    value = BigInt.asUintN(64, (value ^ BigInt(byte)) * 0x100000001b3n);
  }
  return value.toString(16).padStart(16, "0");
}

function figures(entry) {
  const lists = Object.entries({ rivals: rivalsOf(entry), synonyms: entry.synonyms, forbidden: entry.forbidden });
  return [
    filled(entry.pair_count ? notes.found : notes.decided, { ...entry, score: entry.shortScore }),
    ...lists.filter(([, terms]) => terms.length).map(([name, terms]) => filled(notes[name], { terms: terms.join("; ") })),
  ].join(" ");
}

// The entries of each concept. An acronym follows its long form.
function conceptsOf(entries) {
  const concepts = [];
  for (const entry of entries) {
    const other = concepts.at(-1)?.[0];
    const areBoth = entry.acronym && other?.acronym && entry.side === other.side && isAcronym(entry) !== isAcronym(other);
    if (areBoth && (entry.acronym === other.acronym || entry.long_form === other.long_form)) concepts.at(-1).push(entry);
    else concepts.push([entry]);
  }
  return concepts;
}

// `grammar` names templates.
function termsOf(entry, side, isAlone) {
  const [gender, contexts] = [entry[`${side}_gender`], entry.examples.map((example) => example[side])];
  if (side !== entry.side) {
    const variants = [
      ...entry.synonyms.map((text) => ({ text })),
      ...entry.forbidden.map((text) => ({ text, status: "forbidden" })),
    ];
    return [{ text: entry[side], grammar: [gender], contexts, status: variants.length && "preferred" }, ...variants];
  }
  const [type, otherType] = isAcronym(entry) ? ["acronym", "fullForm"] : ["fullForm", "acronym"];
  const own = { text: entry[side], grammar: [entry.pos, gender, entry.acronym && type], contexts };
  const other = { text: isAcronym(entry) ? entry.long_form : entry.acronym, grammar: [entry.pos, otherType] };
  return entry.acronym && isAlone ? [own, other] : [own];
}

function tbxLanguage(concept, side) {
  const terms = distinctBy(concept.flatMap((entry) => termsOf(entry, side, concept.length === 1)), ({ text }) => text);
  const hasStatus = terms.some(({ status }) => status);
  const markup = terms.map(({ text, grammar = [], contexts = [], status }) => {
    const names = [...grammar, hasStatus && (status || "admitted")].filter(Boolean);
    const values = { grammar: names.map((name) => tbx[name]).join(""), fields: tbxFields("term context", contexts) };
    return filled(tbx.term, { text: xmlText(text), ...values });
  });
  return filled(tbx.language, { lang: data.languages[side].currentTag, fields: "", terms: markup.join("") });
}

function asTbx(entries) {
  const used = new Map();
  const concepts = conceptsOf(entries).map((concept) => {
    const [{ source, pos }] = concept;
    const id = digest(wordClass(pos) === "NOUN" ? source : `${source}\t${pos}`);
    used.set(id, (used.get(id) ?? 0) + 1);
    return filled(tbx.concept, {
      id: `t${id}${used.get(id) > 1 ? `-${used.get(id)}` : ""}`,
      fields:
        tbxFields("concept definition", concept.map((entry) => entry.definition)) +
        tbxFields("concept note", [...concept.map((entry) => entry.note), figures(concept[0])]),
      languages: SIDES.map((side) => tbxLanguage(concept, side)).join(""),
    });
  });
  return filled(tbx.opening, { lang: data.languages.source.currentTag }) + concepts.join("") + tbx.closing;
}
