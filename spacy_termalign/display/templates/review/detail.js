// The selected entry: its examples, its rivals, and the form that edits it.

const CONTEXT_CHARACTERS = 130;

// Offsets count code points, and a JavaScript string does not.
function marked(side, [number, start, end]) {
  const characters = Array.from(data.texts[number]);
  const [from, to] = [Math.max(0, start - CONTEXT_CHARACTERS), end + CONTEXT_CHARACTERS];
  const part = (a, b) => characters.slice(a, b).join("");
  const before = from ? `…${part(from, start).replace(/^\S{1,20}\s/, "")}` : part(0, start);
  const isCut = to < characters.length;
  const after = isCut ? `${part(end, to).replace(/\s\S{1,20}$/, "")}…` : part(end);
  return inLanguage(side, element("p", "", before, element("mark", "", part(start, end)), after));
}

const examplePair = (example) =>
  element("div", "example", ...SIDES.map((side) => marked(side, example[side])));

// What was found comes first, as number 0. Last come those of a review that the text lacks.
function choicesOf(entry, wording) {
  const side = translatedSide(entry);
  const found = [{ text: entry[side], count: entry.pairCount }, ...entry.rivals];
  const marked = [entry.earlier, wording].flatMap((x) => (x ? MARKS.flatMap((mark) => x[mark]) : []));
  const others = [...new Set([...marked, wording[side]])].filter((x) => !found.some((y) => y.text === x));
  return [...found, ...others.map((text) => ({ text, count: 0 }))];
}

function choiceButton(entry, { text, count }, number, current) {
  const button = element(
    "button",
    "choice",
    element("kbd", "", number),
    inLanguage(translatedSide(entry), element("span", "", text)),
    element("span", "caption", counted(count, "use")),
  );
  button.type = "button";
  button.setAttribute("aria-pressed", text === current);
  return button;
}

function choiceRow(entry, choice, number, decided) {
  const current = decided[translatedSide(entry)];
  const toggles = MARKS.map((mark) => {
    const button = element("button", `mark ${mark}`, MARK_NAMES[mark]);
    button.type = "button";
    button.dataset.mark = mark;
    button.disabled = choice.text === current;
    button.setAttribute("aria-label", `${MARK_NAMES[mark]}: ${choice.text}`);
    button.setAttribute("aria-pressed", decided[mark].includes(choice.text));
    return button;
  });
  const row = element("div", "choice-row", choiceButton(entry, choice, number, current), ...toggles);
  row.dataset.number = number;
  return row;
}

function facts(entry, decided) {
  if (!entry.count) return "This term does not occur in the text.";
  const uses = counted(entry.count, "use");
  if (!decided.source || !decided.target) return `No translation was found in its ${uses}.`;
  if (!decided.pairCount) return `Set in review. The term has ${uses}.`;
  const share = `So translated in ${formatted(decided.pairCount)} of ${uses}`;
  return decided.score === entry.score ? `${share} · confidence ${entry.shortScore}` : share;
}

function kind(entry) {
  const parts = [POS_NAMES[entry.pos]];
  if (entry.acronym) parts.push(`\u2068${entry.acronym}\u2069 stands for \u2068${entry.longForm}\u2069`);
  if (entry.rank >= data.cut) parts.push("unlikely to be a term");
  return parts.join(" · ");
}

// Only forms that differ from the entry by more than letter case are worth a line.
function attested(entry, side) {
  const plain = (text) => text.toLowerCase();
  const keys = entry.forms[side].map(plain);
  const shown = entry.forms[side].filter((form, n) => keys.indexOf(plain(form)) === n);
  if (shown.every((form) => plain(form) === plain(entry[side]))) return [];
  const list = inLanguage(side, element("bdi", "", shown.join(", ")));
  const caption = element("span", "caption", `${languageName(side)} forms in the text: `);
  return [element("p", "", caption, list)];
}

function showDetail(entry, decision) {
  byId("detail").classList.toggle("empty", !entry);
  byId("pair").hidden = false;
  byId("editor").hidden = true;
  if (!entry) return;
  const decided = asDecided(entry, decision);
  for (const side of SIDES) inLanguage(side, byId(`detail-${side}`)).textContent = decided[side];
  byId("detail-kind").textContent = kind(entry);
  byId("detail-facts").textContent = facts(entry, decided);
  byId("forms").replaceChildren(...SIDES.flatMap((side) => attested(entry, side)));
  byId("accept").setAttribute("aria-pressed", decision?.status === "accepted");
  byId("reject").setAttribute("aria-pressed", decision?.status === "rejected");
  byId("reopen").disabled = !decision;
  const choices = entry[translatedSide(entry)] ? choicesOf(entry, decided) : [];
  const rows = choices.map((choice, number) => choiceRow(entry, choice, number, decided));
  const rivalExamples = entry.rivals.map((rival) => rival.example).filter(Boolean);
  byId("rivals").replaceChildren(...(rows.length > 1 ? rows : []));
  byId("examples").replaceChildren(...entry.examples.map(examplePair));
  byId("rival-examples").replaceChildren(...rivalExamples.map(examplePair));
  byId("detail").scrollTop = 0;
}

function openEditor(entry, wording) {
  byId("pair").hidden = true;
  byId("editor").hidden = false;
  for (const side of SIDES) inLanguage(side, byId(`edit-${side}`)).value = wording[side];
  byId(`edit-${translatedSide(entry)}`).focus();
}

// Tidied as a file's text is, since pasting brings invisible characters.
function editedWording() {
  const tidy = (text) =>
    text
      .replace(/[\s\x1c-\x1f\x85]/g, " ")
      .replace(/[\p{Cc}\p{Cs}\xad\u200b\u2060\ufffe\uffff]/gu, "")
      .replace(/ +/g, " ")
      .trim()
      .normalize("NFC");
  return Object.fromEntries(SIDES.map((side) => [side, tidy(byId(`edit-${side}`).value)]));
}
