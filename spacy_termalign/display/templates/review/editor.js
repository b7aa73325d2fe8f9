// The form that edits an entry or adds one. It is modal, so no stray click drops what was typed.

const GENDER_FIELDS = SIDES.map((side) => `${side}_gender`);

// The gender that the text gives a wording, or "".
function attestedGender(side, text) {
  const rivals = foundEntries.flatMap((entry) => (entry.side === side ? [] : entry.rivals));
  const entry = foundEntries.find((x) => x[side] === text && x[`${side}_gender`]);
  return entry?.[`${side}_gender`] ?? rivals.find((x) => x.text === text && x.gender)?.gender ?? "";
}

// The form always shows what saving it would give: fields that the reviewer has not touched
// follow the others.
class Editor {
  #dialog = byId("editor");
  #fields = this.#dialog.querySelector("form").elements;
  #initial;
  #touched;
  #preview;
  entry; // none while a term is being added

  constructor() {
    this.#dialog.addEventListener("input", ({ target }) => {
      this.#touched.add(target.name || "contexts");
      this.#update();
    });
    // Enter saves from any field but a button, since none holds several lines. Held down, it
    // would answer a question before that could be read.
    this.#dialog.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      if (event.repeat) return event.preventDefault();
      if (!event.target.matches("textarea, select")) return;
      event.preventDefault();
      event.target.form.requestSubmit();
    });
  }

  get isChanged() {
    return this.#dialog.open && !same(this.#values(), this.#initial);
  }

  #contextFields() {
    return [...this.#dialog.querySelectorAll(".context")].map((row) => [...row.querySelectorAll("textarea")]);
  }

  static #tidiedValues(valueOf, contexts) {
    const names = [...SIDES, ...data.details.filter((name) => name !== "contexts")];
    const values = Object.fromEntries(names.map((name) => [name, tidied(valueOf(name))]));
    return { ...values, contexts: contexts.map((pair) => pair.map(tidied)).filter((pair) => pair.some(Boolean)) };
  }

  #values() {
    const contexts = this.#contextFields().map((pair) => pair.map(({ value }) => value));
    return Editor.#tidiedValues((name) => this.#fields[name].value, contexts);
  }

  #show(decided, names) {
    for (const name of names) if (name !== "contexts") this.#fields[name].value = decided[name];
    if (!names.includes("contexts")) return;
    this.#contextFields().forEach((pair, n) => {
      SIDES.forEach((side, k) => (pair[k].value = decided.examples[n]?.[side] ?? ""));
    });
  }

  #update() {
    const decided = this.#preview(this.changes());
    const untouchedNames = data.details.filter((name) => !this.#touched.has(name));
    this.#show(decided, untouchedNames.filter((name) => !GENDER_FIELDS.includes(name)));
    for (const side of SIDES) {
      const [field, text] = [this.#fields[`${side}_gender`], tidied(this.#fields[side].value)];
      field.disabled = wordClass(decided.pos) !== "NOUN";
      if (field.disabled) {
        field.value = "";
        this.#touched.delete(field.name);
      } else if (!this.#touched.has(field.name)) {
        const attested = text === this.#initial[side] ? "" : attestedGender(side, text);
        field.value = attested || this.#initial[field.name];
      }
    }
  }

  // preview: Gives the entry as it would be after some changes.
  open(entry, preview) {
    [this.entry, this.#preview, this.#touched] = [entry, preview, new Set()];
    this.#show(preview({}), [...SIDES, ...data.details]);
    this.#initial = this.#values();
    this.#update();
    byId("editor-title").textContent = entry ? "Edit the entry" : "Add a term";
    this.#dialog.showModal();
    this.#fields[entry ? translatedSide(entry) : "source"].focus();
  }

  // Returns whether this is news to the reviewer.
  warn(message) {
    const title = byId("editor-title");
    const isNews = title.textContent !== message;
    title.textContent = message;
    return isNews;
  }

  // The wording, and the details in which the form differs from what that wording gives by itself.
  changes() {
    const { source, target, ...values } = this.#values();
    const differing = (names, details) => {
      const decided = this.#preview({ source, target, details });
      const plain = Editor.#tidiedValues((name) => decided[name], decided.examples.map((x) => [x.source, x.target]));
      return Object.fromEntries(names.filter((name) => !same(values[name], plain[name])).map((name) => [name, values[name]]));
    };
    const details = differing(data.details.filter((name) => this.#touched.has(name)), {});
    return { source, target, details: { ...details, ...differing(GENDER_FIELDS, details) } };
  }
}
