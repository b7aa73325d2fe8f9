// The form that edits an entry or adds one. It is modal, so no stray click drops what was typed.

class Editor {
  #dialog = byId("editor");
  #fields = this.#dialog.querySelector("form").elements;
  #initial;
  entry; // none while a term is being added

  get isChanged() {
    return this.#dialog.open && !same(this.#values(), this.#initial);
  }

  #contextFields() {
    return [...this.#dialog.querySelectorAll(".context")].map((row) => [...row.querySelectorAll("textarea")]);
  }

  #values() {
    const names = [...SIDES, ...data.details.filter((name) => name !== "contexts")];
    const values = Object.fromEntries(names.map((name) => [name, this.#fields[name].value]));
    return { ...values, contexts: this.#contextFields().map((pair) => pair.map(({ value }) => value)) };
  }

  // decided: The entry as it now stands.
  open(entry, decided) {
    this.entry = entry;
    for (const name of Object.keys(this.#values())) if (name !== "contexts") this.#fields[name].value = decided[name];
    this.#contextFields().forEach((pair, n) => {
      SIDES.forEach((side, k) => (pair[k].value = decided.examples[n]?.[side] ?? ""));
    });
    this.#initial = this.#values();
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

  // The wording, and those details that were changed.
  changes() {
    const { source, target, ...values } = this.#values();
    const changed = Object.entries(values).filter(([name, value]) => !same(value, this.#initial[name]));
    const details = changed.map(([name, value]) => [
      name,
      name === "contexts" ? value.map((pair) => pair.map(tidied)).filter((pair) => pair.some(Boolean)) : tidied(value),
    ]);
    return { source: tidied(source), target: tidied(target), details: Object.fromEntries(details) };
  }
}

// Enter saves from any field but a button, since none holds several lines.
byId("editor").addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing || !event.target.matches("textarea, select")) return;
  event.preventDefault();
  event.target.form.requestSubmit();
});
