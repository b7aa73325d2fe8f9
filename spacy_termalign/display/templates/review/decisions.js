// What the reviewer has decided. The page holds what its file of decisions does, and applies that
// to the entries as the command would.

// All local pages share a few megabytes of storage. So a decision that belongs to an entry of the
// page is kept under that entry's rank, and each ruling as its difference from the entry.
const storageKeys = new Map(foundEntries.map((entry) => [decisionSubject(entry), entry.rank]));
const storageKey = (decision) => storageKeys.get(decisionSubject(decision)) ?? decisionSubject(decision);
const homeOf = (key) => (typeof key === "number" ? foundEntries[key] : undefined);

// rulings: A history. own: The reviewer's ruling after that history.
function packed({ term, side, pos }, { rulings, own }) {
  const key = storageKey({ term, side, pos });
  const plain = homeOf(key) ? untouched(homeOf(key)) : {};
  const pack = (ruling) => Object.fromEntries(Object.entries(ruling).filter(([name, x]) => !same(x, plain[name])));
  const subject = homeOf(key) ? undefined : { term, side, pos };
  return [key, rulings || own ? { subject, rulings: rulings?.map(pack), own: own && pack(own) } : undefined];
}

// stored, downloaded: As `packed` gives them. A term that nobody has decided has no rulings.
function unpackedDecision(key, stored, downloaded) {
  const home = homeOf(key);
  const { term, side, pos } = home ?? (stored ?? downloaded).subject;
  const unpack = (ruling) => rulingOf({ ...home, status: "open", ...ruling });
  const loaded = stored?.rulings?.map(unpack);
  const earlier = loaded ?? home?.rulings.map(rulingOf) ?? [];
  // Whatever was downloaded stays in the history, so that the file can't revert a later change.
  const sent = downloaded?.rulings.map(unpack) ?? [];
  let rulings = follows(earlier, sent) ? earlier : sent;
  const ruling = stored?.own ? unpack(stored.own) : (earlier.at(-1) ?? untouched(home ?? sent.at(-1)));
  const isUnchanged = ruling.status === "open" ? (rulings.at(-1)?.status ?? "open") === "open" : same(ruling, rulings.at(-1));
  if (!isUnchanged) {
    rulings = [...rulings, ruling];
    // What was found tells a merge that this reviewer changed the wording, and another did not.
    const isReworded = home && !home.isAbsent && !same({ ...ruling, status: "open", details: {} }, untouched(home));
    if (isReworded && rulings[0].status !== "open") rulings.unshift(untouched(home));
  }
  return { term, side, pos, rulings, key, loaded, earlier, stored, downloaded };
}

class Decisions {
  work;
  #downloaded; // the histories as they were last downloaded, which no undo takes back
  #unpacked = new Map();
  #absent = new Map();
  #decided = new WeakMap();
  #state;

  constructor(onOtherTab) {
    this.work = new Work("termalign-review-5", onOtherTab);
    this.#downloaded = new Work("termalign-review-5-downloaded", onOtherTab);
  }

  #decisionAt(key) {
    const [stored, downloaded, last] = [this.work.get(key), this.#downloaded.get(key), this.#unpacked.get(key)];
    if (!last || last.stored !== stored || last.downloaded !== downloaded) {
      this.#unpacked.set(key, unpackedDecision(key, stored, downloaded));
    }
    return this.#unpacked.get(key);
  }

  get #current() {
    const revision = this.work.revision + this.#downloaded.revision;
    if (this.#state?.revision === revision) return this.#state;
    const earlier = foundEntries.filter((entry) => entry.rulings.length).map(storageKey);
    const keys = new Set([...earlier, ...this.work.keys, ...this.#downloaded.keys]);
    const all = [...keys].map((key) => this.#decisionAt(key)).filter(({ rulings }) => rulings.length);
    const review = new Review(all);
    const absent = review.absent.map((decision) => [this.absentEntry(decision, decision.rulings.at(-1)), decision]);
    const entries = [...extractedEntries, ...absent.map(([entry]) => entry)];
    this.#state = { revision, all, review, entries, byEntry: new Map([...review.matched, ...absent]) };
    return this.#state;
  }

  get all() {
    return this.#current.all;
  }

  get entries() {
    return this.#current.entries;
  }

  // subject: Its term, side and part of speech.
  absentEntry(subject, wording) {
    const [home, name] = [homeOf(storageKey(subject)), decisionSubject(subject) + subject.pos];
    if (home?.isAbsent) return home;
    if (!this.#absent.has(name)) {
      this.#absent.set(name, { ...absentEntry(subject, wording), rank: foundEntries.length + this.#absent.size });
    }
    return this.#absent.get(name);
  }

  decisionOf(entry) {
    return this.#current.byEntry.get(entry);
  }

  of(entry) {
    const ruling = this.decisionOf(entry)?.rulings.at(-1);
    return ruling && ruling.status !== "open" ? ruling : untouched(entry);
  }

  statusOf(entry) {
    return statusIn(this.decisionOf(entry));
  }

  isTouched(entry) {
    return this.decisionOf(entry)?.stored !== undefined;
  }

  // The entry as the files would have it, before equal entries are merged.
  decided(entry, ruling = this.decisionOf(entry)?.rulings.at(-1)) {
    const { review } = this.#current;
    const origin = ruling ? review.origin(entry, ruling) : entry;
    const inputs = [ruling, origin, review.hasRejectedLink(origin)];
    if (!this.#decided.get(entry)?.inputs.every((x, n) => x === inputs[n])) {
      const found = inputs[2] ? { ...origin, acronym: "", long_form: "" } : origin;
      this.#decided.set(entry, { inputs, decided: ruling ? asDecided(found, ruling) : found });
    }
    return this.#decided.get(entry).decided;
  }

  // The glossary that the command gives with `--only accepted`.
  get accepted() {
    const rows = this.entries
      .filter((entry) => this.statusOf(entry) === "accepted")
      .map((found) => ({ found, entry: this.decided(found), details: this.of(found).details }));
    const order = ({ entry }) => (entry.isAbsent ? Number.MAX_SAFE_INTEGER : entry.order);
    return mergedEntries(rows.sort((a, b) => order(a) - order(b)));
  }

  // The ruling after some changes. A new wording drops the old one's gender, and those sentences
  // of the text that don't show it. A translation is not its own synonym, nor forbidden.
  amended(entry, status, { details: changed = {}, ...wording }) {
    const old = this.of(entry);
    const ruling = { ...old, ...wording, status };
    const details = { ...old.details };
    const origin = this.#current.review.origin(entry, old);
    const quoted = [...origin.examples, ...origin.rivals.flatMap((rival) => rival.example ?? [])];
    SIDES.forEach((side, n) => {
      if (ruling[side] === old[side]) return;
      delete details[`${side}_gender`];
      const isStale = (text) => quoted.some((x) => tidied(x[side]) === tidied(text)) && !shows(text, ruling[side]);
      details.contexts &&= details.contexts
        .map((pair) => (isStale(pair[n]) ? pair.with(n, "") : pair))
        .filter((pair) => pair.some(Boolean));
    });
    for (const mark of MARKS) ruling[mark] = ruling[mark].filter((text) => text !== ruling[translatedSide(entry)]);
    return rulingOf({ ...ruling, details: { ...details, ...changed } });
  }

  // One step of undo. Returns how many entries it changed.
  decide(chosen, status, changes = {}) {
    const change = (entry) => {
      const decision = this.decisionOf(entry) ?? { ...entry, term: entry[entry.side], earlier: [] };
      const ruling = status === "open" ? untouched(entry) : this.amended(entry, status, changes);
      const isEarlier = status === "open" ? (decision.earlier.at(-1)?.status ?? "open") === "open" : same(ruling, decision.earlier.at(-1));
      return packed(decision, { rulings: decision.loaded, own: isEarlier ? undefined : ruling });
    };
    return this.work.change(chosen.map(change));
  }

  // A decision from before parts of speech is about what a later one continues, or its entry.
  #withPartsOfSpeech(loaded) {
    if (loaded.every(({ pos }) => pos)) return loaded;
    const known = Map.groupBy([...this.all, ...loaded.filter(({ pos }) => pos)], ({ side, term }) => `${side}\t${term}`);
    const filled = loaded.map((decision) => {
      const others = known.get(`${decision.side}\t${decision.term}`) ?? [];
      const later = others.find((x) => follows(x.rulings, decision.rulings)) ?? others.find((x) => wordClass(x.pos) === "NOUN");
      return { ...decision, pos: decision.pos ?? later?.pos };
    });
    const { matched } = new Review(distinctBy([...this.all, ...filled], decisionSubject));
    const found = new Map([...matched].map(([entry, decision]) => [decisionSubject(decision), entry.pos]));
    return filled.map((decision) => ({ ...decision, pos: decision.pos ?? found.get(decisionSubject(decision)) ?? "NOUN" }));
  }

  // Merges a file's decisions, as one step of undo. Returns how many it changed, and the storage
  // keys of those on which it overruled the page.
  load(loaded) {
    const before = new Map(this.all.map((decision) => [decision.key, decision]));
    const [merged, conflicts] = [new Map(), new Set()];
    for (const decision of this.#withPartsOfSpeech(loaded)) {
      const key = storageKey(decision);
      const earlier = merged.get(key) ?? before.get(key);
      const [rulings, isConflict] = mergedRulings(earlier?.rulings ?? [], decision.rulings);
      merged.set(key, { ...(earlier ?? decision), key, rulings });
      if (isConflict) conflicts.add(key);
    }
    const news = [...merged.values()].filter(({ key, rulings }) => !same(rulings, before.get(key)?.rulings));
    this.work.change(news.map((decision) => packed(decision, { rulings: decision.rulings })));
    return [news.filter(({ key, rulings }) => !same(rulings.at(-1), before.get(key)?.rulings.at(-1))).length, conflicts];
  }

  noteDownload() {
    const changed = this.all.filter(({ stored, downloaded }) => stored || downloaded);
    this.#downloaded.change(changed.map((decision) => packed(decision, { rulings: decision.rulings })));
    for (const store of [this.work, this.#downloaded]) store.noteDownload();
  }
}
