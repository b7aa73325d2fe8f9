const controls = ["term", "kind", "search"].map((id) => document.getElementById(id));
const counted = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;

function filter() {
  const [term, kind, search] = controls.map((control) => control.value);
  const terms = new Set();
  let shown = 0;
  for (const section of document.querySelectorAll("section")) {
    const findings = [...section.querySelectorAll("article")];
    for (const finding of findings) {
      finding.hidden =
        ![section.dataset.term, ""].includes(term) ||
        ![finding.dataset.kind, ""].includes(kind) ||
        !finding.textContent.toLowerCase().includes(search.trim().toLowerCase());
      shown += !finding.hidden;
    }
    section.hidden = findings.every((finding) => finding.hidden);
    if (!section.hidden) terms.add(section.dataset.term);
  }
  const summary = `${counted(shown, "finding")} for ${counted(terms.size, "term")}`;
  document.getElementById("summary").textContent = summary;
  document.getElementById("nothing").hidden = shown > 0;
}

for (const control of controls) control.addEventListener("input", filter);
filter();
