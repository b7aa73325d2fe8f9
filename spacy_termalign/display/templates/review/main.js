// What the controls and keys do.

const decisions = new Decisions(() => refresh(table.selected));
const listing = new Listing(decisions);
const table = new Table(decisions);
const editor = new Editor();

const isWhole = ({ source, target }) => Boolean(source && target);
const isOpen = (entry) => decisions.statusOf(entry) === "open";
const entryCount = (n) => counted(n, "entry", "entries");

function select(place, margin) {
  table.select(place, margin);
  showDetail(table.selected, decisions);
}

function showProgress() {
  const isCounted = (entry) => entry.rank < data.end || decisions.isTouched(entry);
  const done = decisions.entries.filter((entry) => !isOpen(entry));
  const own = Map.groupBy(done.filter(isCounted), (entry) => decisions.statusOf(entry));
  const [accepted, rejected] = ["accepted", "rejected"].map((status) => own.get(status)?.length ?? 0);
  const total = accepted + rejected + listing.listed.filter(isOpen).length;
  const reviewed = `${formatted(accepted + rejected)} of ${formatted(total)} reviewed`;
  byId("progress").textContent = `${reviewed} · ${formatted(accepted)} accepted · ${formatted(rejected)} rejected`;
  byId("accepted-share").style.width = `${(100 * accepted) / total}%`;
  byId("rejected-share").style.width = `${(100 * rejected) / total}%`;
  byId("download-csv").disabled = byId("download-tbx").disabled = !done.some((x) => decisions.statusOf(x) === "accepted");
  byId("undo").disabled = !decisions.work.canUndo;
}

// Selects the wanted entry if it is shown, and otherwise whatever has the given place.
// An entry that is being marked stays in the list, though the filter may be for open ones.
function refresh(wanted, place = table.place, keepsList = false) {
  if (!keepsList) table.shown = listing.shown();
  select(table.shown.includes(wanted) ? table.shown.indexOf(wanted) : place);
  const open = table.shown.filter(isOpen).length;
  byId("shown").textContent = `${formatted(table.shown.length)} shown, ${formatted(open)} of them open`;
  byId("nothing").hidden = table.shown.length > 0;
  byId("nothing").textContent = listing.listed.length ? "No entry matches." : "This glossary is empty.";
  for (const heading of byId("entries").tHead.querySelectorAll("th")) {
    const way = listing.isDescending ? "descending" : "ascending";
    if (heading.dataset.order === listing.order) heading.setAttribute("aria-sort", way);
    else heading.removeAttribute("aria-sort");
  }
  showProgress();
}

function decide(status, changes, entry = table.selected) {
  if (!entry) return;
  if (status === "accepted" && !isWhole({ ...decisions.of(entry), ...changes })) return edit();
  decisions.decide([entry], status, changes);
  const { source, target } = decisions.of(entry);
  say(`${status === "open" ? "Reopened" : STATUS_NAMES[status]} ${isolated(source)} → ${isolated(target)}`);
  refresh((status !== "open" && entry === table.selected && table.shown[table.place + 1]) || entry);
  table.focus();
}

// What is decided already stays as it is.
function decideOpen(status) {
  const open = table.shown.filter(isOpen);
  const chosen = open.filter((entry) => status !== "accepted" || isWhole(entry));
  const left = open.length - chosen.length;
  const rest = left ? `, but not ${formatted(left)} without a translation` : "";
  say(`${STATUS_NAMES[status]} ${counted(decisions.decide(chosen, status), "open entry", "open entries")}${rest}.`);
  refresh(table.selected);
}

function askToReopen() {
  const chosen = table.shown.filter((entry) => !isOpen(entry));
  if (!chosen.length) return say("All of these are open.");
  const edited = chosen.filter((entry) => !same({ ...decisions.of(entry), status: "open" }, untouched(entry)));
  const loss = edited.length ? ` This drops the edits of ${formatted(edited.length)}.` : "";
  byId("question").textContent = `Reopen ${counted(chosen.length, "decided entry", "decided entries")}?${loss}`;
  byId("reopening").showModal();
}

function reopenAll() {
  say(`Reopened ${entryCount(decisions.decide(table.shown.filter((entry) => !isOpen(entry)), "open"))}.`);
  refresh(table.selected);
}

const choiceText = (number) =>
  table.selected && choicesOf(table.selected, decisions.decided(table.selected))[number]?.text;

function pick(number) {
  const text = choiceText(number);
  if (text) decide("accepted", { [translatedSide(table.selected)]: text });
}

// The entry is accepted by this, and stays selected, since another of its rivals may be next.
function toggleMark(number, mark) {
  const [entry, text] = [table.selected, choiceText(number)];
  if (!text) return;
  const ruling = decisions.of(entry);
  if (text === ruling[translatedSide(entry)]) return say("Pick another translation first.");
  const wasMarked = ruling[mark].includes(text);
  const lists = Object.fromEntries(MARKS.map((x) => [x, ruling[x].filter((y) => y !== text)]));
  if (!wasMarked) lists[mark].push(text);
  decisions.decide([entry], "accepted", lists);
  say(`${wasMarked ? "Unmarked" : MARK_NAMES[mark]}: ${isolated(text)}`);
  refresh(entry, table.place, true);
  table.focus();
}

// S or F waits for a number, as the very next key.
let pending = {};
let keysPressed = 0;
document.addEventListener("keydown", ({ key }) => (keysPressed += key !== "Shift"));

function awaitNumber(mark) {
  pending = { mark, key: keysPressed + 1, entry: table.selected };
  say(`${MARK_NAMES[mark]}: press the number of a translation.`);
}

function pickOrMark(number) {
  const isAwaited = pending.key === keysPressed && pending.entry === table.selected;
  return isAwaited ? toggleMark(number, pending.mark) : pick(number);
}

const previewOf = (entry) => (changes) => decisions.decided(entry, decisions.amended(entry, "accepted", changes));

function edit() {
  if (table.selected) editor.open(table.selected, previewOf(table.selected));
}

const termSide = foundEntries[0]?.side ?? "source";
const BLANK_ENTRY = absentEntry({ term: "", side: termSide, pos: "NOUN" }, { source: "", target: "" });

function add() {
  editor.open(undefined, (changes) => {
    const entry = { ...BLANK_ENTRY, source: changes.source ?? "", target: changes.target ?? "" };
    return withDetails(entry, changes.details ?? {});
  });
}

// The entry that has this term now, or else had it when it was found, in any spelling.
function entryWith({ term, side, pos }) {
  const keys = spellings(term, side);
  const alike = (entry) => entry.side === side && wordClass(entry.pos) === wordClass(pos);
  const current = decisions.entries.filter((entry) => alike(decisions.decided(entry)));
  const exact = current.filter((entry) => decisions.decided(entry)[side] === term);
  const isNear = (text) => spellings(text, side).some((key) => keys.includes(key));
  // An added term that was taken back remains only as a history.
  const isListed = (entry) => !entry.isAbsent || !isOpen(entry);
  return [
    ...exact.filter((entry) => !isOpen(entry)),
    ...exact,
    ...(entriesBySubject.get(subjectOf(side, term, pos)) ?? []),
    ...decisions.entries.filter((entry) => alike(entry) && decisions.decisionOf(entry)?.term === term),
    ...entriesSpelt({ term, side, pos }),
    ...current.filter((entry) => !isOpen(entry) && isNear(decisions.decided(entry)[side])),
  ].find(isListed);
}

// A term that the page has already, perhaps past the cut, gets no second entry.
function saveAdded({ details: { pos = "NOUN", ...details }, ...wording }, event) {
  const subject = { term: wording[termSide], side: termSide, pos: wordClass(pos) };
  const known = entryWith(subject);
  if (known) {
    const { status, source, target } = decisions.of(known);
    const state = status === "open" ? "in the list" : status;
    const warning = `${isolated(source)} → ${isolated(target)} is ${state} already. Save again to replace it.`;
    if (editor.warn(warning)) return event.preventDefault();
  }
  if (known?.rank >= data.cut && known.rank < data.end) byId("past-cut").checked = true;
  const takenBack = decisions.entries.find((x) => x.isAbsent && decisionSubject(x) === decisionSubject(subject));
  const entry = known ?? takenBack ?? decisions.absentEntry(subject, wording);
  const own = decisions.decided(entry).pos === pos ? details : { ...details, pos };
  decide("accepted", { ...wording, details: own }, entry);
}

const entryAt = (key) => decisions.entries.find((entry) => decisions.decisionOf(entry)?.key === key) ?? homeOf(key);

function undo() {
  const keys = decisions.work.undo();
  say(keys.length ? `Undone for ${entryCount(keys.length)}.` : "");
  refresh((keys.length === 1 && entryAt(keys[0])) || table.selected);
}

const fileName = (stem, extension) => `${stem}.${data.languages.source.tag}-${data.languages.target.tag}.${extension}`;

function downloadAccepted(extension, write) {
  say(`Downloaded ${download(fileName("glossary", extension), write(decisions.accepted))}`);
}

function downloadDecisions() {
  say(`Next time: termalign extract … --review ${download(fileName("decisions", "json"), asDecisionFile(decisions))}`);
  decisions.noteDownload();
}

const MOST_NAMED_CONFLICTS = 3;

function conflictMessage(keys) {
  const terms = decisions.all.filter(({ key }) => keys.has(key)).map(({ term }) => isolated(term));
  const more = terms.length - MOST_NAMED_CONFLICTS;
  const rest = more > 0 ? ` and ${formatted(more)} more, listed under Status, “Conflicts”` : "";
  return `It overruled the page on: ${terms.slice(0, MOST_NAMED_CONFLICTS).join(", ")}${rest}. U undoes it.`;
}

async function load(files) {
  const messages = [];
  for (const file of files) {
    try {
      const [changed, conflicts] = decisions.load(parsedDecisions(await file.text()));
      messages.push(`${file.name} changed ${entryCount(changed)}.`);
      if (conflicts.size) messages.push(conflictMessage(conflicts));
      for (const key of conflicts) listing.conflicts.add(key);
    } catch (error) {
      if (!(error instanceof FileFault)) throw error;
      messages.push(`${file.name} was not loaded: ${error.message}.`);
    }
  }
  say(messages.join(" "));
  const option = byId("status").querySelector("[value=conflicts]");
  option.hidden = option.disabled = !listing.conflicts.size;
  goOnWhereDecided();
  refresh(table.selected);
  table.focus();
}

const BUTTONS = {
  accept: () => decide("accepted"),
  reject: () => decide("rejected"),
  reopen: () => decide("open"),
  edit,
  add,
  undo,
  "accept-all": () => decideOpen("accepted"),
  "reject-all": () => decideOpen("rejected"),
  "reopen-all": askToReopen,
  "download-csv": () => downloadAccepted("csv", asCsv),
  "download-tbx": () => downloadAccepted("tbx", asTbx),
  "download-decisions": downloadDecisions,
  load: () => byId("file").click(),
};
for (const [id, action] of Object.entries(BUTTONS)) byId(id).addEventListener("click", action);

// The keys scroll the entry's panel while that has the focus.
const move = (rows) => document.activeElement !== byId("detail") && select(table.place + rows);
listenToKeys({
  moves: {
    ArrowDown: () => move(1),
    ArrowUp: () => move(-1),
    j: () => move(1),
    k: () => move(-1),
    PageDown: () => move(table.rowsInSight),
    PageUp: () => move(-table.rowsInSight),
    Home: () => select(0),
    End: () => select(Infinity),
  },
  actions: {
    ...Object.fromEntries([...Array(10).keys()].map((number) => [number, () => pickOrMark(number)])),
    a: BUTTONS.accept,
    r: BUTTONS.reject,
    o: BUTTONS.reopen,
    e: edit,
    n: add,
    s: () => awaitNumber("synonyms"),
    f: () => awaitNumber("forbidden"),
    u: undo,
    "Control+z": undo,
    "Shift+a": BUTTONS["accept-all"],
    "Shift+r": BUTTONS["reject-all"],
    "Shift+o": BUTTONS["reopen-all"],
  },
  toList: () => table.focus(),
});
ignoreSecondClicks(document.body, { "tr[id]": edit });

for (const id of ["search", "status", "confidence", "several"]) {
  byId(id).addEventListener("input", () => refresh(undefined, 0));
}
byId("several").addEventListener("input", () => table.focus());
byId("past-cut").addEventListener("input", ({ target }) => {
  refresh(target.checked ? foundEntries[data.cut] : table.selected);
  table.focus();
});
byId("entries").addEventListener("click", ({ target }) => {
  const [heading, row] = [target.closest("th"), target.closest("tr[id]")];
  if (heading) {
    listing.sortBy(heading.dataset.order);
    refresh(undefined, 0);
  } else if (row) {
    select(Number(row.dataset.place), 0); // so that the row stays under the pointer
    // On a narrow screen the entry stands below the table.
    if (matchMedia("(max-width: 900px)").matches) byId("detail").scrollIntoView({ block: "nearest" });
  }
});
byId("rivals").addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (!button) return;
  const number = Number(button.parentElement.dataset.number);
  if (button.dataset.mark) toggleMark(number, button.dataset.mark);
  else pick(number);
});
byId("editor").addEventListener("submit", (event) => {
  const changes = editor.changes();
  if (!isWhole(changes)) event.preventDefault();
  else if (editor.entry) decide("accepted", changes, editor.entry);
  else saveAdded(changes, event);
});
byId("reopening").addEventListener("submit", reopenAll);
for (const dialog of document.querySelectorAll("dialog")) {
  dialog.querySelector(".cancel").addEventListener("click", () => dialog.close());
  dialog.addEventListener("close", () => document.querySelector("dialog[open]") || document.activeElement.matches("select, #search") || table.focus());
}
byId("file").addEventListener("change", async ({ target }) => {
  await load([...target.files]);
  target.value = ""; // so that the same file can be chosen again
});
window.addEventListener("beforeunload", (event) => editor.isChanged && event.preventDefault());

function goOnWhereDecided() {
  byId("past-cut").checked ||= foundEntries.slice(data.cut, data.end).some((entry) => !isOpen(entry));
}

function describeGlossary() {
  const parts = [SIDES.map(languageName).join(" → "), entryCount(data.cut)];
  const earlierStatus = (entry) => entry.rulings.at(-1)?.status ?? "open";
  const isNew = (entry) => earlierStatus(entry) === "open";
  if (data.isFollowUp) parts.push(`${formatted(foundEntries.slice(0, data.cut).filter(isNew).length)} new`);
  for (const status of ["accepted", "rejected"]) {
    const n = foundEntries.slice(data.end).filter((entry) => earlierStatus(entry) === status).length;
    if (n) parts.push(`${formatted(n)} ${status} earlier, under Status`);
  }
  byId("summary").textContent = parts.join(" · ");
  byId("past-cut-label").hidden = data.cut === data.end;
  byId("past-cut-text").textContent = `Go on to ${counted(data.end - data.cut, "unlikely term")}`;
  byId("status").querySelector("[value=open]").textContent = STATUS_NAMES.open;
  for (const side of SIDES) {
    const heading = byId("entries").querySelector(`[data-order=${side}] button`);
    heading.textContent = languageName(side);
    heading.style.textAlign = data.languages[side].direction === "rtl" ? "right" : "left";
  }
}

describeGlossary();
goOnWhereDecided();
refresh(decisions.entries.find(isOpen), 0);
table.focus();
