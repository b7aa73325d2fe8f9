// The table. Only the rows in sight exist, so its cost does not grow with the glossary.

const SPARE_ROWS = 12;
const LOW_SCORE = 0.6;

class Table {
  shown = [];
  place = -1; // of the selected entry in `shown`
  #decisions;
  #scroller = byId("scroller");
  #table = byId("entries");
  #rowHeight = 34; // until it is measured: zoom and large fonts change it

  constructor(decisions) {
    this.#decisions = decisions;
    this.#scroller.addEventListener("scroll", () => this.draw(), { passive: true });
    new ResizeObserver(() => this.draw()).observe(this.#scroller);
  }

  get selected() {
    return this.shown[this.place];
  }

  get #room() {
    return this.#scroller.clientHeight - this.#table.tHead.offsetHeight;
  }

  get rowsInSight() {
    return Math.max(1, Math.floor(this.#room / this.#rowHeight));
  }

  focus() {
    this.#table.focus({ preventScroll: true });
  }

  // Rows beyond the selected one stay in sight, so that the reviewer sees what comes.
  select(place, margin = this.rowsInSight > 6 ? 2 : 0) {
    this.place = Math.min(Math.max(place, 0), this.shown.length - 1);
    this.draw(); // gives the table the height to scroll in
    const highest = (this.place - margin) * this.#rowHeight;
    const lowest = (this.place + margin + 1) * this.#rowHeight - this.#room;
    this.#scroller.scrollTop = Math.min(Math.max(this.#scroller.scrollTop, lowest), highest);
    this.draw();
  }

  #row(place) {
    const entry = this.shown[place];
    const status = this.#decisions.statusOf(entry);
    const wording = this.#decisions.decided(entry);
    const terms = SIDES.map((side) => {
      const cell = element("td", wording[side] === entry[side] ? "" : "changed", wording[side]);
      cell.title = wording[side];
      if (side === entry.side && wording.pos !== "NOUN") cell.dataset.pos = POS_NAMES[wording.pos];
      return inLanguage(side, cell);
    });
    const score = element("td", wording.score < LOW_SCORE ? "score low" : "score", wording.shortScore);
    score.style.setProperty("--score", `${100 * wording.score}%`);
    const row = element(
      "tr",
      status,
      element("td", "number", entry.rank + 1),
      element("td", "status", element("span", "", STATUS_NAMES[status])),
      ...terms,
      score,
      element("td", "number", formatted(wording.count)),
      element("td", "number", entry.rivals.length || ""),
    );
    row.id = `entry-${entry.rank}`;
    row.classList.toggle("past-cut", entry.rank >= data.cut && entry.rank < data.end);
    row.dataset.place = place;
    row.setAttribute("aria-rowindex", place + 2);
    row.setAttribute("aria-selected", place === this.place);
    return row;
  }

  #spacer(rows) {
    const spacer = element("tr");
    spacer.style.height = `${rows * this.#rowHeight}px`;
    spacer.setAttribute("aria-hidden", true);
    return spacer;
  }

  draw() {
    const top = Math.floor(this.#scroller.scrollTop / this.#rowHeight);
    const first = Math.max(0, Math.min(top, this.shown.length - this.rowsInSight) - SPARE_ROWS);
    const last = Math.min(this.shown.length, first + this.rowsInSight + 2 * SPARE_ROWS);
    const rows = Array.from({ length: last - first }, (_, n) => this.#row(first + n));
    const after = this.#spacer(this.shown.length - last);
    this.#table.tBodies[0].replaceChildren(this.#spacer(first), ...rows, after);
    this.#table.setAttribute("aria-rowcount", this.shown.length + 1);
    this.#table.setAttribute("aria-activedescendant", rows[this.place - first]?.id ?? "");
    this.#rowHeight = rows[0]?.getBoundingClientRect().height || this.#rowHeight;
  }
}
