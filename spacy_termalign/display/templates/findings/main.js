// What the controls and keys do. Without the scripts, the page still shows every finding.

const exceptions = new Exceptions(() => refresh());
const list = document.querySelector("main");
const actions = byId("actions"); // it stands in the selected finding
let shown = [];
let selected;

const toList = () => list.focus({ preventScroll: true });
const openOfTerm = () => shown.filter((x) => x.node.parentElement === selected.node.parentElement && x.state === "open");

function select(finding, scrolls = true) {
  selected?.node.removeAttribute("aria-current");
  selected = finding;
  actions.hidden = !finding;
  if (!finding) return;
  finding.node.setAttribute("aria-current", true);
  finding.node.append(actions);
  const isOfPair = finding.kind === "doubtful";
  const others = openOfTerm().length;
  byId("ignore").disabled = finding.state !== "open";
  byId("ignore-term").disabled = !others;
  byId("ignore-term").firstChild.textContent = `Ignore all ${formatted(others)} ${isOfPair ? "doubtful pairs" : "of this term"}`;
  byId("allow").disabled = isOfPair;
  byId("reopen").disabled = finding.state === "open";
  if (scrolls) finding.node.scrollIntoView({ block: "nearest" });
}

function summary() {
  const faults = shown.filter(({ kind }) => kind !== "doubtful");
  const terms = new Set(faults.flatMap((finding) => finding.terms));
  const parts = [`${counted(faults.length, "finding")} for ${counted(terms.size, "term")}`];
  if (faults.length < shown.length) parts.push(counted(shown.length - faults.length, "doubtful pair"));
  const excepted = shown.filter(({ state }) => state !== "open").length;
  return [...parts, ...(excepted ? [`${formatted(excepted)} with an exception`] : [])].join(" · ");
}

// Selects the wanted finding if it is shown, and otherwise the nearest one after it.
function refresh(wanted = selected, scrolls = true) {
  exceptions.update();
  shown = applyFilters();
  for (const finding of findings.filter(({ state, stateShown = "open" }) => state !== stateShown)) {
    const { node, state } = finding;
    node.classList.toggle("excepted", state !== "open");
    node.querySelector(".state").textContent = state === "open" ? "" : `✓ ${STATE_NAMES[state]}`;
    finding.stateShown = state;
  }
  byId("summary").textContent = summary();
  byId("nothing").hidden = shown.length > 0;
  byId("undo").disabled = !exceptions.work.canUndo;
  byId("download").disabled = !exceptions.work.keys.length && !data.earlierExceptions.length;
  select(shown.find(({ number }) => number >= (wanted?.number ?? 0)) ?? shown.at(-1), scrolls);
}

// Makes a change, says how many findings it reached, and goes on to the next open one.
function decide(change, done) {
  const before = findings.map(({ state }) => state);
  change();
  exceptions.update();
  say(`${done} ${counted(findings.filter(({ state }, n) => state !== before[n]).length, "finding")}.`);
  refresh(shown.find(({ number, state }) => number >= selected.number && state === "open"));
  toList();
}

function askWhatToAllow() {
  const translation = `translation of ${isolated(selected.terms[0])}`;
  byId("allowed-label").textContent = `Allow this ${translation} everywhere, in any inflection:`;
  byId("allowed").value = selected.used ?? "";
  byId("allowing").showModal();
  byId("allowed").select();
}

const BUTTONS = {
  ignore: () => decide(() => exceptions.ignore([selected]), "Ignored"),
  "ignore-term": () => decide(() => exceptions.ignore(openOfTerm()), "Ignored"),
  allow: askWhatToAllow,
  reopen: () => decide(() => exceptions.reopen(selected), "Reopened"),
  cancel: () => byId("allowing").close(),
  undo() {
    const [key] = exceptions.work.undo();
    say("Undone.");
    refresh(findings[key]);
  },
  download() {
    say(`Next time: termalign check … --ignore ${download("exceptions.json", exceptions.asFile())}`);
    exceptions.work.noteDownload();
  },
};
for (const [id, action] of Object.entries(BUTTONS)) byId(id).addEventListener("click", action);
byId("allowing").addEventListener("submit", () => {
  const allowed = tidied(byId("allowed").value);
  if (allowed) decide(() => exceptions.allow(selected, allowed), `Allowed ${isolated(allowed)} in`);
});
byId("allowing").addEventListener("close", toList);

const press = (id) => () => selected && byId(id).click();
const move = (steps) => () => select(shown[Math.min(Math.max(shown.indexOf(selected) + steps, 0), shown.length - 1)]);
listenToKeys({
  moves: { ArrowDown: move(1), j: move(1), ArrowUp: move(-1), k: move(-1), Home: move(-Infinity), End: move(Infinity) },
  actions: {
    i: press("ignore"),
    t: press("ignore-term"),
    a: press("allow"),
    o: press("reopen"),
    u: () => byId("undo").click(),
    "Control+z": () => byId("undo").click(),
  },
  toList,
});
ignoreSecondClicks(list);
list.addEventListener("click", ({ target }) => {
  const finding = !target.closest("button") && shown.find(({ node }) => node.contains(target));
  if (finding) select(finding, false);
});
for (const id of ["search", ...Object.keys(FILTERS)]) {
  byId(id).addEventListener("input", () => {
    refresh(findings[0], false);
    window.scrollTo(0, 0);
  });
}

if (findings.length) {
  fillFilters();
  for (const part of document.querySelectorAll("nav, footer")) part.hidden = false;
  refresh(undefined, false);
  toList();
}
