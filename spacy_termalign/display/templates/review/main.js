// What the controls and keys do.

const decisions = new Decisions();
const listing = new Listing(decisions);
const table = new Table(decisions);
let hasUnsavedWork = false;

const say = (text) => (byId("message").textContent = text);
const isWhole = ({ source, target }) => Boolean(source && target);

function select(place, margin) {
  table.select(place, margin);
  showDetail(table.selected, table.selected && decisions.of(table.selected));
}

function showProgress() {
  const [accepted, rejected] = ["accepted", "rejected"].map((status) => decisions.count(status));
  const total = new Set([...listedEntries(), ...entries.filter((entry) => decisions.of(entry))]).size;
  const done = `${formatted(accepted + rejected)} of ${formatted(total)} reviewed`;
  byId("progress").textContent =
    `${done} · ${formatted(accepted)} accepted · ${formatted(rejected)} rejected`;
  byId("accepted-share").style.width = `${(100 * accepted) / total}%`;
  byId("rejected-share").style.width = `${(100 * rejected) / total}%`;
  byId("download-csv").disabled = byId("download-tbx").disabled = !accepted;
  byId("undo").disabled = !decisions.canUndo;
  byId("unsaved").hidden = decisions.isStored;
}

// Selects the wanted entry if it is shown, and otherwise whatever has the given place.
// An entry that is being marked stays in the list, though the filter may be for open ones.
function refresh(wanted, place = table.place, keepsList = false) {
  if (!keepsList) table.shown = listing.shown();
  select(table.shown.includes(wanted) ? table.shown.indexOf(wanted) : place);
  byId("shown").textContent = `${formatted(table.shown.length)} shown`;
  byId("nothing").hidden = table.shown.length > 0;
  byId("nothing").textContent = listedEntries().length ? "No entry matches." : "This glossary is empty.";
  for (const heading of byId("entries").tHead.querySelectorAll("th")) {
    const way = listing.isDescending ? "descending" : "ascending";
    if (heading.dataset.order === listing.order) heading.setAttribute("aria-sort", way);
    else heading.removeAttribute("aria-sort");
  }
  showProgress();
}

function decide(status, wording) {
  const entry = table.selected;
  if (!entry) return;
  if (status === "accepted" && !isWhole({ ...decisions.wordingOf(entry), ...wording })) return edit();
  hasUnsavedWork = decisions.decide([entry], status, wording) > 0 || hasUnsavedWork;
  const { source, target } = decisions.wordingOf(entry);
  const done = status === "open" ? "Reopened" : STATUS_NAMES[status];
  say(`${done} \u2068${source}\u2069 → \u2068${target}\u2069`);
  refresh((status !== "open" && table.shown[table.place + 1]) || entry);
  table.focus();
}

function decideAll(status) {
  const chosen = table.shown.filter((e) => status !== "accepted" || isWhole(decisions.wordingOf(e)));
  const [changed, left] = [decisions.decide(chosen, status), table.shown.length - chosen.length];
  hasUnsavedWork ||= changed > 0;
  const done = status === "open" ? "Reopened" : STATUS_NAMES[status];
  const rest = left ? `, but not ${formatted(left)} without a translation` : "";
  say(`${done} ${counted(changed, "entry", "entries")}${rest}.`);
  refresh(table.selected);
}

const choiceText = (number) =>
  table.selected && choicesOf(table.selected, decisions.wordingOf(table.selected))[number]?.text;

function pick(number) {
  const text = choiceText(number);
  if (text) decide("accepted", { [translatedSide(table.selected)]: text });
}

// The entry is accepted by this, and stays selected, since another of its rivals may be next.
function toggleMark(number, mark) {
  const [entry, text] = [table.selected, choiceText(number)];
  if (!text) return;
  const wording = decisions.wordingOf(entry);
  if (text === wording[translatedSide(entry)]) return say("Pick another translation first.");
  const wasMarked = wording[mark].includes(text);
  const lists = Object.fromEntries(MARKS.map((x) => [x, wording[x].filter((y) => y !== text)]));
  if (!wasMarked) lists[mark].push(text);
  decisions.decide([entry], "accepted", lists);
  hasUnsavedWork = true;
  say(`${wasMarked ? "Unmarked" : MARK_NAMES[mark]}: \u2068${text}\u2069`);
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

function edit() {
  if (table.selected) openEditor(table.selected, decisions.wordingOf(table.selected));
}

function undo() {
  const restored = decisions.undo();
  hasUnsavedWork ||= restored.length > 0;
  say(restored.length ? `Undone for ${counted(restored.length, "entry", "entries")}.` : "");
  refresh(restored.length === 1 ? restored[0] : table.selected);
}

function backToTable() {
  select(table.place);
  table.focus();
}

function downloadAccepted(extension, write) {
  const accepted = entries.filter((entry) => decisions.statusOf(entry) === "accepted");
  const text = write(accepted.map((entry) => recordOf(asDecided(entry, decisions.of(entry)))));
  say(`Downloaded ${download("glossary", extension, text)}`);
}

function downloadDecisions() {
  const name = download("decisions", "json", asDecisionFile(decisions));
  say(`Next time: termalign extract … --review ${name}`);
  hasUnsavedWork = false;
}

const BUTTONS = {
  accept: () => decide("accepted"),
  reject: () => decide("rejected"),
  reopen: () => decide("open"),
  edit,
  cancel: backToTable,
  undo,
  "accept-all": () => decideAll("accepted"),
  "reject-all": () => decideAll("rejected"),
  "reopen-all": () => decideAll("open"),
  "download-csv": () => downloadAccepted("csv", asCsv),
  "download-tbx": () => downloadAccepted("tbx", asTbx),
  "download-decisions": downloadDecisions,
};
for (const [id, action] of Object.entries(BUTTONS)) byId(id).addEventListener("click", action);

// The keys scroll the entry's panel while that has the focus.
const move = (rows) => document.activeElement !== byId("detail") && select(table.place + rows);
const leaveSearch = (field) => field.id === "search" && backToTable();
listenToKeys(
  {
    ...Object.fromEntries([...Array(10).keys()].map((number) => [number, () => pickOrMark(number)])),
    ArrowDown: () => move(1),
    ArrowUp: () => move(-1),
    j: () => move(1),
    k: () => move(-1),
    PageDown: () => move(table.rowsInSight),
    PageUp: () => move(-table.rowsInSight),
    Home: () => select(0),
    End: () => select(Infinity),
    a: BUTTONS.accept,
    r: BUTTONS.reject,
    o: BUTTONS.reopen,
    e: edit,
    s: () => awaitNumber("synonyms"),
    f: () => awaitNumber("forbidden"),
    u: undo,
    "Control+z": undo,
    "Shift+a": BUTTONS["accept-all"],
    "Shift+r": BUTTONS["reject-all"],
    "Shift+o": BUTTONS["reopen-all"],
    "/": () => byId("search").select(),
    // The browser's own search would see only the rows in sight.
    "Control+f": () => byId("search").select(),
    Escape: backToTable,
  },
  { Escape: backToTable, Enter: leaveSearch, ArrowDown: leaveSearch },
);

for (const id of ["search", "status", "confidence", "several"]) {
  byId(id).addEventListener("input", () => refresh(undefined, 0));
}
byId("past-cut").addEventListener("input", ({ target }) => {
  refresh(target.checked ? entries[data.cut] : table.selected);
  table.focus();
});
byId("entries").addEventListener("click", ({ target, detail: clicks }) => {
  const [heading, row] = [target.closest("th"), target.closest("tr[id]")];
  if (heading) {
    listing.sortBy(heading.dataset.order);
    refresh(undefined, 0);
  } else if (row) {
    select(Number(row.dataset.place), 0); // so that the row stays under the pointer
    if (clicks === 2) edit();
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
  event.preventDefault();
  decide("accepted", editedWording());
});
// Another tab has the same glossary open.
window.addEventListener("storage", ({ key }) => {
  if (key !== STORAGE_KEY) return;
  decisions.load();
  refresh(table.selected);
});
window.addEventListener("beforeunload", (event) => {
  if (hasUnsavedWork && !decisions.isStored) event.preventDefault();
});

function describeGlossary() {
  const rejected = data.otherDecisions.filter(({ status }) => status === "rejected").length;
  const parts = [SIDES.map(languageName).join(" → "), counted(data.cut, "entry", "entries")];
  if (data.isFollowUp) parts.push(`${formatted(entries.slice(0, data.cut).filter((e) => !e.earlier).length)} new`);
  if (rejected) parts.push(`${formatted(rejected)} rejected earlier and left out`);
  byId("summary").textContent = parts.join(" · ");
  const pastTheCut = entries.slice(data.cut);
  byId("past-cut-label").hidden = !pastTheCut.length;
  byId("past-cut-text").textContent = `Go on to ${counted(pastTheCut.length, "unlikely term")}`;
  byId("past-cut").checked = pastTheCut.some((entry) => decisions.of(entry));
  byId("status").querySelector("[value=open]").textContent = STATUS_NAMES.open;
  for (const side of SIDES) {
    const heading = byId("entries").querySelector(`[data-order=${side}] button`);
    heading.textContent = languageName(side);
    heading.style.textAlign = data.directions[side] === "rtl" ? "right" : "left";
  }
}

describeGlossary();
refresh(entries.find((entry) => !decisions.of(entry)), 0);
table.focus();
