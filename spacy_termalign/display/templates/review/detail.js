// The selected entry: what is known of it, its rivals and its examples.

const CONTEXT_CHARACTERS = 130;

// Offsets count code points, and a JavaScript string does not.
function marked(side, text, [start, end]) {
  if (start === end) return inLanguage(side, element("p", "", text));
  const characters = Array.from(text);
  const [from, to] = [Math.max(0, start - CONTEXT_CHARACTERS), end + CONTEXT_CHARACTERS];
  const part = (a, b) => characters.slice(a, b).join("");
  const before = from ? `…${part(from, start).replace(/^\S{1,20}\s/, "")}` : part(0, start);
  const isCut = to < characters.length;
  const after = isCut ? `${part(end, to).replace(/\s\S{1,20}$/, "")}…` : part(end);
  return inLanguage(side, element("p", "", before, element("mark", "", part(start, end)), after));
}

const examplePair = (example) =>
  element("div", "example", ...SIDES.map((side) => marked(side, example[side], example[`${side}_span`])));

// What was found comes first, as number 0. Last come those of a review that the text lacks.
function choicesOf(entry, wording) {
  const side = translatedSide(entry);
  const found = [{ text: entry[side], count: entry.pair_count }, ...entry.rivals];
  const marked = [...entry.rulings.slice(-1), wording].flatMap((x) => MARKS.flatMap((mark) => x[mark]));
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

function facts(entry) {
  if (!entry.count) return "This was not found as a term of the text.";
  const uses = counted(entry.count, "use");
  if (!entry.source || !entry.target) return `No translation was found in its ${uses}.`;
  if (!entry.pair_count) return `Set in review. The term has ${uses}.`;
  return `So translated in ${formatted(entry.pair_count)} of ${uses} · confidence ${entry.shortScore}`;
}

function kind(entry) {
  const parts = [POS_NAMES[entry.pos]];
  if (entry.acronym) parts.push(`${isolated(entry.acronym)} stands for ${isolated(entry.long_form)}`);
  if (entry.rank >= data.cut && entry.rank < data.end) parts.push("unlikely to be a term");
  return parts.join(" · ");
}

const captioned = (caption, content) => element("p", "", element("span", "caption", `${caption}: `), content);

// Only forms that differ from the entry by more than letter case are worth a line.
function attested(entry, side) {
  const shown = distinctBy(entry[`${side}_forms`], (form) => form.toLowerCase());
  if (shown.every((form) => form.toLowerCase() === entry[side].toLowerCase())) return [];
  return [captioned(`${languageName(side)} forms in the text`, inLanguage(side, element("bdi", "", shown.join(", "))))];
}

function showDetail(entry, decisions) {
  byId("detail").classList.toggle("empty", !entry);
  if (!entry) return;
  const [decided, status] = [decisions.decided(entry), decisions.statusOf(entry)];
  for (const side of SIDES) {
    inLanguage(side, byId(`detail-${side}`)).textContent = decided[side];
    byId(`detail-${side}`).dataset.gender = GENDER_NAMES[decided[`${side}_gender`]];
  }
  byId("detail-kind").textContent = kind(decided);
  byId("detail-facts").textContent = facts(decided);
  const written = Object.entries({ Definition: decided.definition, Note: decided.note }).filter(([, text]) => text);
  byId("forms").replaceChildren(
    ...written.map(([caption, text]) => captioned(caption, element("bdi", "", text))),
    ...SIDES.flatMap((side) => attested(decided, side)),
  );
  byId("accept").setAttribute("aria-pressed", status === "accepted");
  byId("reject").setAttribute("aria-pressed", status === "rejected");
  byId("reopen").disabled = status === "open";
  const choices = entry[translatedSide(entry)] ? choicesOf(entry, decided) : [];
  const rows = choices.map((choice, number) => choiceRow(entry, choice, number, decided));
  // After a pick, what was found is a rival like the others.
  const others = [entry.examples[0], ...entry.rivals.map((rival) => rival.example)];
  const rivalExamples = others.filter((x, n) => x && !decided.examples.includes(x) && (n || decided.score !== entry.score));
  byId("rivals").replaceChildren(...(rows.length > 1 ? rows : []));
  byId("examples").replaceChildren(...decided.examples.map(examplePair));
  byId("rival-examples").replaceChildren(...rivalExamples.map(examplePair));
  byId("detail").scrollTop = 0;
}
