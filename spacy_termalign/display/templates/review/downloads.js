// The files that the page gives. CSV and TBX are byte for byte those of formats/csv.py and
// formats/tbx.py, which the tests check.

const FORMULA = /^'*[\s\x1c-\x1f\x85]*[-=+@]/;
const XML_ESCAPES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;" };

const rivalList = (entry) => entry.rivals.map((r) => `${r.text} (${r.count})`).join("; ");
const context = (entry, side) => (entry.examples[0] ? data.texts[entry.examples[0][side][0]] : "");

function csvCell(text) {
  const safe = FORMULA.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function asCsv(accepted) {
  const rows = accepted.map((entry) => [
    ...SIDES.map((side) => csvCell(entry[side])),
    ...[entry.score, entry.count, entry.pairCount, entry.termhood],
    ...[rivalList(entry), ...SIDES.map((side) => context(entry, side))].map(csvCell),
    ...SIDES.map((side) => csvCell(entry.forms[side].join("; "))),
  ]);
  return "\ufeff" + [data.csvHeader, ...rows].map((row) => `${row.join(",")}\r\n`).join("");
}

function xmlText(text) {
  return text
    .replace(/[\x0b\x0c\x1c-\x1f]/g, " ")
    .replace(/[\x00-\x08\x0e-\x1b\ufffe\uffff]/g, "")
    .replace(/[&<>\r]/g, (character) => XML_ESCAPES[character]);
}

function digest(term) {
  let value = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(term)) {
    value = BigInt.asUintN(64, (value ^ BigInt(byte)) * 0x100000001b3n);
  }
  return value.toString(16).padStart(16, "0");
}

function note(entry) {
  const text = entry.pairCount
    ? `Score ${entry.shortScore}; so translated in ${entry.pairCount} of ${entry.count} uses.`
    : "Set in review.";
  return entry.rivals.length ? `${text} Also: ${rivalList(entry)}.` : text;
}

function langSet(entry, side) {
  const example = context(entry, side);
  return [
    `  <langSet xml:lang="${data.languages[side]}">`,
    "    <tig>",
    `      <term>${xmlText(entry[side])}</term>`,
    ...(example ? [`      <descrip type="context">${xmlText(example)}</descrip>`] : []),
    "    </tig>",
    "  </langSet>",
  ];
}

function asTbx(accepted) {
  const used = new Map();
  const lines = accepted.flatMap((entry) => {
    const id = digest(entry.source);
    used.set(id, (used.get(id) ?? 0) + 1);
    return [
      `<termEntry id="t${id}${used.get(id) > 1 ? `-${used.get(id)}` : ""}">`,
      `  <note>${xmlText(note(entry))}</note>`,
      ...SIDES.flatMap((side) => langSet(entry, side)),
      "</termEntry>",
    ];
  });
  const [opening, closing] = data.emptyTbx.split("<body/>");
  const body = lines.map((line) => `      ${line}\n`).join("");
  return `${opening}<body>\n${body}    </body>${closing}`;
}

// One decision a line, so that the file can be compared and edited.
function asDecisionFile(decisions) {
  const own = entries
    .filter((entry) => decisions.of(entry))
    .map((entry) => ({ term: entry.term, side: entry.side, ...decisions.of(entry) }));
  const { source, target } = data.languages;
  const head = JSON.stringify({ ...data.decisionFormat, source_lang: source, target_lang: target });
  const lines = [...data.otherDecisions, ...own].map((decision) => JSON.stringify(decision));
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
