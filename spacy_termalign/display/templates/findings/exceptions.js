// The findings, and the exceptions that a reviser makes for them.

// Each has the `terms` that it is about, which for a doubtful pair may be several or none.
const findings = data.findings;
document.querySelectorAll("article").forEach((node, n) => Object.assign(findings[n], { node, number: n }));

const STATE_NAMES = { open: "Open", ignored: "Ignored", allowed: "Allowed" };
const lowered = (text) => text.normalize("NFC").toLowerCase();

// The command knows every inflection. Here the wording must start a word, as it was typed.
function holds(text, wording) {
  const pattern = lowered(wording).replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
  return new RegExp(`(?<![\\p{Ll}\\p{Lu}])${pattern}`, "u").test(lowered(text));
}

class Exceptions {
  // An ignored finding is kept by its number, and an allowed translation by its record.
  work;

  constructor(onOtherTab) {
    this.work = new Work("termalign-check-1", onOtherTab);
  }

  // A term that stands twice in a pair, or a pair that stands twice, takes but one exception.
  static #keyOf(finding) {
    return finding.sameAs;
  }

  get #allowances() {
    return this.work.keys.filter((key) => typeof key === "string");
  }

  #allowing(finding, allowances = this.#allowances) {
    return allowances.filter((key) => {
      const { term, target_lang, allowed } = this.work.get(key);
      const text = finding.kind === "forbidden" ? finding.used : finding.target;
      const isOwn = finding.terms.length === 1 && term === finding.terms[0] && target_lang === finding.language;
      return isOwn && (allowed === finding.used || holds(text, allowed));
    });
  }

  // Gives each finding its `state`.
  update() {
    const allowances = this.#allowances;
    for (const finding of findings) {
      const isIgnored = this.work.get(Exceptions.#keyOf(finding));
      finding.state = this.#allowing(finding, allowances).length ? "allowed" : isIgnored ? "ignored" : "open";
    }
  }

  ignore(chosen) {
    this.work.change(chosen.map((finding) => [Exceptions.#keyOf(finding), true]));
  }

  allow({ terms: [term], language }, allowed) {
    const record = { term, target_lang: language, allowed };
    this.work.change([[JSON.stringify(record), record]]);
  }

  reopen(finding) {
    this.work.change([Exceptions.#keyOf(finding), ...this.#allowing(finding)].map((key) => [key, undefined]));
  }

  // With those that the run was given, so that one file is all that the next run needs.
  asFile() {
    const own = this.work.keys.flatMap((key) => {
      if (typeof key === "string") return [this.work.get(key)];
      const { terms, language, source, target } = findings[key];
      return (terms.length ? terms : [null]).map((term) => ({ term, target_lang: language, source, target }));
    });
    return asJsonLines(data.format, "exceptions", [...data.earlierExceptions, ...own]);
  }
}
