"""Seeded random actions on the review page. The page, its downloads and the command must agree.

TERMALIGN_REVIEW_SEEDS=100-200 runs those seeds in place of the usual ones.
"""

import os
import random
from dataclasses import replace

import pytest

from spacy_termalign import Entry
from spacy_termalign.glossary.records import Example, Rival
from spacy_termalign.glossary.selection import Selection
from spacy_termalign.jobs.glossary import read_review, selected_glossary

SEEDS = range(*map(int, os.environ.get("TERMALIGN_REVIEW_SEEDS", "0-3").split("-")))
N_ACTIONS = 60
LANGUAGES = "en", "de"


def entry(source, target, *rivals, **fields):
    def example(text):
        spans = (4, 4 + len(source)), (4, 4 + len(text))
        return Example(f"See {source}.", f"Zum {text}.", *spans)

    rivals = tuple(Rival(text, 2, example(text), (text,), "feminine") for text in rivals)
    forms = {"source_forms": (source, f"{source}s"), "target_forms": (target,)}
    return Entry(source, target, 0.8, 9, 5, 0.9, rivals, (example(target),), **forms | fields)


# Few words, so that edits often make two entries equal.
LINK = {"acronym": "RV", "long_form": "relief valve"}
ENTRIES = [
    entry("valve", "Ventil", "Klappe", "Armatur", target_gender="neuter"),
    entry("relief valve", "Ventil", "Klappe", **LINK),
    entry("RV", "RV", "Ventil", **LINK),
    entry("seal", "Dichtung", "Plombe", target_gender="feminine"),
    entry("seal", "abdichten", "plombieren", pos="VERB"),
    entry("gasket", "Dichtung", "Ventil"),
    entry("seal", "Dichtung", "washer", side="target"),
    replace(entry("hose clip", "Schelle", "Klemme"), termhood=0.1),
]
WORDINGS = [
    *(("valve", "Ventil"), ("seal", "Dichtung"), ("relief valve", "Ventil"), ("valve", "Klappe")),
    *(("gaskets", "Dichtung"), ("Hose-Clip", "Schelle"), ("pump", "Pumpe"), ("𝛑 pipe", "Rohr")),
]
KEYS = ["a", "a", "r", "r", "o", "0", "1", "2", "s 1", "s 0", "f 1", "f 2", "A"]
GENDERS = ["", "masculine", "neuter"]
DETAILS = {
    **{"definition": ["", "It shuts.", "=It <opens>."], "note": ["", "Ask.", "Old."]},
    **{"acronym": ["", "RV", "SV"], "long_form": ["", "relief valve"]},
    **{"source_gender": GENDERS, "target_gender": GENDERS, "pos": ["NOUN", "PROPN", "VERB"]},
    **{f"context {n}": ["", "Ours.", "Unseres."] for n in (0, 1, 5)},
}

# Events made in the page take a fraction of the time of real ones, which the other tests use.
HANDS = """() => {
  const one = (selector) => document.querySelector(selector);
  const all = (selector, parent = document) => [...parent.querySelectorAll(selector)];
  const values = (selector, parent) => all(selector, parent).map((field) => field.value);
  const set = (field, value) => {
    field.value = value;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  };
  const press = (keys) => keys.split(" ").forEach((key) => {
    const init = { key, shiftKey: /[A-Z]/.test(key), bubbles: true };
    one("table").dispatchEvent(new KeyboardEvent("keydown", init));
  });
  const select = (share) => {
    const row = all("tr[id]").at(share * all("tr[id]").length);
    row?.click();
    return row?.id;
  };
  const fill = (changes) => changes.forEach(([name, value]) => {
    const field = one("#editor form").elements[name] ?? all(".context textarea")[name.at(-1)];
    if (!field.disabled) set(field, value);
  });
  const form = () => [
    values("#editor :is([name=source], [name=target], select, textarea[name])"),
    all(".context").map((row) => values("textarea", row)).filter((pair) => pair.some(Boolean)),
  ];
  const save = () => one("#editor .primary").click();
  const cancel = () => one("#editor .cancel").click();
  let downloaded;
  URL.createObjectURL = (blob) => (downloaded = blob) && "";
  HTMLAnchorElement.prototype.click = () => {};
  one("#past-cut:not(:checked)")?.click();
  document.body.hidden = true; // Layout and painting would take most of the time.
  window.hands = {
    press,
    decide(status, share, keys) {
      set(one("#status"), status);
      select(share);
      press(keys);
      set(one("#status"), "");
    },
    edit(share, changes) {
      const row = select(share);
      if (!row) return [null, null];
      press("e");
      fill(changes);
      const shown = form();
      save();
      one(`#${row}`).click();
      press("e");
      const saved = form();
      cancel();
      return [shown, saved];
    },
    add(changes, replaces) {
      press("n");
      fill(changes);
      save();
      if (one("#editor").open) (replaces ? save : cancel)();
    },
    async download(kind) {
      downloaded = new Blob();
      one(`#download-${kind}`).click();
      return new TextDecoder("utf-8", { ignoreBOM: true }).decode(await downloaded.arrayBuffer());
    },
    load: (name, text) => new Promise((resolve) => {
      const message = one("#message");
      const observer = new MutationObserver(() => resolve(message.textContent));
      observer.observe(message, { childList: true });
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      one("#file").files = transfer.files;
      one("#file").dispatchEvent(new Event("change"));
    }),
    acceptedRows() {
      set(one("#status"), "accepted");
      const rows = all("tr[id]").map((row) => all("td[lang]", row).map((x) => x.textContent));
      set(one("#status"), "");
      return rows;
    },
  };
}"""


class Reviewer:
    """A page of one run, with the files of decisions that its work descends from."""

    def __init__(self, rng, visit, folder, files=()):
        self.rng, self.visit, self.folder, self.files = rng, visit, folder, list(files)
        # Each run has other figures, so that no two pages share the browser's storage. A later
        # run also loses terms, and finds some in another spelling.
        self.found = [
            replace(x, count=rng.randrange(9, 999))
            if not files or rng.random() < 0.8
            else replace(x, source=x.source.capitalize())
            for x in ENTRIES
            if not files or rng.random() < 0.85
        ]
        only = rng.choice([None, None, "new"]) if files else None
        self.command(self.files[-1:], only).to_disk(path := self.new_path("html"))
        self.page = visit(path)
        self.page.evaluate(HANDS)

    def new_path(self, extension):
        return self.folder / f"{len(list(self.folder.iterdir()))}.{extension}"

    def command(self, files, only="accepted"):
        selection = Selection(review=read_review(files, LANGUAGES), only=only, min_termhood=0.25)
        return selected_glossary(self.found, LANGUAGES, selection)

    def do(self, action, *arguments):
        return self.page.evaluate("([name, rest]) => hands[name](...rest)", [action, [*arguments]])

    def decide(self):
        # Entries that an earlier round left out are listed under their status.
        status = self.rng.choice(["", "", "", "accepted", "rejected"])
        keys = self.rng.choice(KEYS)
        self.do("decide", status, self.rng.random(), keys)

    def changes(self, rewording_rate):
        wording = zip(("source", "target"), self.rng.choice(WORDINGS), strict=True)
        changes = [[side, text] for side, text in wording if self.rng.random() < rewording_rate]
        for name in self.rng.sample(list(DETAILS), self.rng.randrange(4)):
            changes.append([name, self.rng.choice(DETAILS[name])])
        return self.rng.sample(changes, len(changes))

    def edit(self):
        shown, saved = self.do("edit", self.rng.random(), self.changes(0.6))
        assert saved == shown

    def add(self):
        self.do("add", self.changes(1), self.rng.random() < 0.5)

    def undo(self):
        self.do("press", " ".join("u" * self.rng.randint(1, 3)))

    def reload(self):
        before = self.do("download", "csv")
        self.page.reload()
        self.page.evaluate(HANDS)
        assert self.do("download", "csv") == before

    def download(self):
        (path := self.new_path("json")).write_bytes(self.do("download", "decisions").encode())
        self.files.append(path)
        return path

    def load(self, path):
        return self.do("load", path.name, path.read_text("utf8"))

    def load_earlier(self):
        if self.files:
            assert self.load(self.rng.choice(self.files)).endswith("changed 0 entries.")

    def work(self):
        actions = [self.decide, self.edit, self.add, self.undo, self.download, self.load_earlier]
        self.rng.choices([*actions, self.reload], [16, 12, 4, 4, 6, 4, 1])[0]()

    def assert_agrees_with(self, files):
        accepted = self.command(files)
        for kind in ("csv", "tbx"):
            expected = ""
            if accepted.entries:
                accepted.to_disk(path := self.new_path(kind))
                expected = path.read_bytes().decode()
            assert self.do("download", kind) == expected
        shown = set(map(tuple, self.do("acceptedRows")))
        assert shown == {(x.source, x.target) for x in accepted}

    def check(self):
        """The last download alone gives what the page shows, and no earlier one changes that."""
        self.assert_agrees_with([last := self.download()])
        expected = self.command([last], None).entries
        for earlier in self.files[-6:-1]:
            for files in ([earlier, last], [last, earlier]):
                assert self.command(files, None).entries == expected

    def merge_a_colleagues_work(self, caplog):
        start = self.files[: self.rng.randint(0, len(self.files))]
        colleague = Reviewer(self.rng, self.visit, self.folder, start)
        for _ in range(self.rng.randint(1, 4)):
            colleague.work()
        files = self.download(), colleague.download()
        colleague.page.close()
        message = self.load(files[1])
        caplog.clear()
        self.assert_agrees_with(files)
        assert ("overruled" in message) == ("disagree" in caplog.text)
        if "overruled" not in message:
            assert self.command(files[::-1]).entries == self.command(files).entries


@pytest.mark.parametrize("seed", SEEDS)
def test_the_page_its_downloads_and_the_command_agree(visit, tmp_path, caplog, seed):
    reviewer = Reviewer(rng := random.Random(seed), visit, tmp_path)
    for _ in range(N_ACTIONS):
        step = rng.choices(["work", "check", "colleague", "next round"], [50, 5, 3, 2])[0]
        if step == "work":
            reviewer.work()
        elif step == "colleague":
            reviewer.merge_a_colleagues_work(caplog)
        else:
            reviewer.check()
        if step == "next round":
            reviewer.page.close()
            reviewer = Reviewer(rng, visit, tmp_path, reviewer.files)
    reviewer.check()
