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
  const renamed = { pair_count: entry.pairCount, rivals, other_translations: rivals };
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

function tbxLanguage(record, side) {
  const term = (text, status, example = "") => {
    const context = example && filled(tbx.context, { text: xmlText(example) });
    return filled(tbx.term, { text: xmlText(text), status, context });
  };
  const others = MARKS.flatMap((mark) => record[`${side}_${mark}`].map((x) => term(x, tbx[mark])));
  const first = term(record[side], others.length ? tbx.preferred : "", record[`${side}_example`]);
  return filled(tbx.language, { lang: data.languages[side], terms: first + others.join("") });
}

function asTbx(records) {
  const used = new Map();
  const concepts = records.map((record) => {
    const id = digest(record.source);
    used.set(id, (used.get(id) ?? 0) + 1);
    return filled(tbx.concept, {
      id: `t${id}${used.get(id) > 1 ? `-${used.get(id)}` : ""}`,
      note: xmlText(note(record)),
      languages: SIDES.map((side) => tbxLanguage(record, side)).join(""),
    });
  });
  return filled(tbx.opening, { lang: data.languages.source }) + concepts.join("") + tbx.closing;
}

// One decision a line, so that the file can be compared and edited.
function asDecisionFile(decisions) {
  const own = entries
    .filter((entry) => decisions.of(entry))
    .map((entry) => ({ term: entry.term, side: entry.side, ...decisions.of(entry) }));
  const { source, target } = data.languages;
  const head = JSON.stringify({ ...data.decisionFormat, source_lang: source, target_lang: target });
  const withoutEmptyLists = (key, value) => (MARKS.includes(key) && !value.length ? undefined : value);
  const lines = [...data.otherDecisions, ...own].map((x) => JSON.stringify(x, withoutEmptyLists));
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
