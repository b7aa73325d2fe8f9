// The files that the page gives. Their columns, markup and notes are the command's own, and come
// with the data. The tests check that both write the same bytes.

const { csv, tbx, notes } = data.layouts;
const FORMULA = /^'*[\s\x1c-\x1f\x85]*[-=+@]/;
const XML_ESCAPES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;" };

const filled = (template, values) => template.replace(/\{(\w+)\}/g, (_, name) => values[name]);

// An entry's values, under the names that the command's tables and templates have for them.
function recordOf(entry) {
  const bySide = SIDES.flatMap((side) => [
    [`${side}_example`, entry.examples[0] ? data.texts[entry.examples[0][side][0]] : ""],
    [`${side}_forms`, entry.forms[side]],
    ...MARKS.map((mark) => [`${side}_${mark}`, side === entry.side ? [] : entry[mark]]),
  ]);
  const rivals = entry.rivals.map(({ text, count }) => `${text} (${count})`);
  const renamed = { pair_count: entry.pairCount, long_form: entry.longForm, rivals, other_translations: rivals };
  return { ...entry, ...renamed, ...Object.fromEntries(bySide) };
}

function csvCell(value) {
  const text = [value].flat().join("; ");
  const safe = FORMULA.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function asCsv(records) {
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

function digest(term) {
  let value = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(term)) {
    value = BigInt.asUintN(64, (value ^ BigInt(byte)) * 0x100000001b3n);
  }
  return value.toString(16).padStart(16, "0");
}

function note(record) {
  const figures = { ...record, score: record.shortScore };
  const lists = ["rivals", ...MARKS].filter((name) => record[name].length);
  return [
    filled(record.pairCount ? notes.found : notes.decided, figures),
    ...lists.map((name) => filled(notes[name], { terms: record[name].join("; ") })),
  ].join(" ");
}

// The records of each concept. An acronym follows its long form.
function conceptsOf(records) {
  const concepts = [];
  for (const record of records) {
    const last = concepts.at(-1)?.[0];
    const isLinked = record.acronym && ["acronym", "longForm", "side"].every((x) => record[x] === last?.[x]);
    if (isLinked) concepts.at(-1).push(record);
    else concepts.push([record]);
  }
  return concepts;
}

function tbxLanguage(concept, side) {
  const terms = concept.flatMap((record, n) => {
    const type = concept.length > 1 ? tbx[n ? "acronym" : "fullForm"] : "";
    const grammar = side === record.side ? tbx[record.pos] + type : "";
    const others = MARKS.flatMap((mark) => record[`${side}_${mark}`].map((text) => ({ text, notes: tbx[mark] })));
    const notes = grammar + (others.length ? tbx.preferred : "");
    return [{ text: record[side], notes, example: record[`${side}_example`] }, ...others];
  });
  const distinct = terms.filter(({ text }, n) => terms.findIndex((x) => x.text === text) === n);
  const markup = distinct.map(({ text, notes, example = "" }) => {
    const context = example && filled(tbx.context, { text: xmlText(example) });
    return filled(tbx.term, { text: xmlText(text), notes, context });
  });
  return filled(tbx.language, { lang: data.languages[side], terms: markup.join("") });
}

function asTbx(records) {
  const used = new Map();
  const concepts = conceptsOf(records).map((concept) => {
    const [{ source, pos }] = concept;
    const id = digest(["VERB", "ADJ"].includes(pos) ? `${source}\t${pos}` : source);
    used.set(id, (used.get(id) ?? 0) + 1);
    return filled(tbx.concept, {
      id: `t${id}${used.get(id) > 1 ? `-${used.get(id)}` : ""}`,
      note: xmlText(note(concept[0])),
      languages: SIDES.map((side) => tbxLanguage(concept, side)).join(""),
    });
  });
  return filled(tbx.opening, { lang: data.languages.source }) + concepts.join("") + tbx.closing;
}

// One decision a line, so that the file can be compared and edited.
function asDecisionFile(decisions) {
  const own = entries
    .filter((entry) => decisions.of(entry))
    .map((entry) => ({ term: entry.term, side: entry.side, pos: entry.pos, ...decisions.of(entry) }));
  const { source, target } = data.languages;
  const head = JSON.stringify({ ...data.decisionFormat, source_lang: source, target_lang: target });
  const withoutEmpty = (key, value) =>
    (MARKS.includes(key) && !value.length ? undefined : (value ?? undefined));
  const lines = [...data.otherDecisions, ...own].map((x) => JSON.stringify(x, withoutEmpty));
  return `${head.slice(0, -1)},"decisions":[\n${lines.join(",\n")}\n]}\n`;
}

function download(name, extension, text) {
  const link = element("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = `${name}.${data.languages.source}-${data.languages.target}.${extension}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return link.download;
}
