"""Time every command and Python entry point on one text, beside `align`.

Commands are timed as whole processes. Functions are timed in this process, once it is warm.
"""

import json
import re
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import spacy
import typer
from common import TERMALIGN, measure, print_row, write_bars
from spacy.tokens import DocBin

import spacy_termalign as termalign

LONG_WORD = re.compile(r"\b[^\W\d_]{5,}\b")
# So many pairs are joined into each segment of the input with long, marked-up segments.
PAIRS_PER_PAGE = 20


def tagged(text):
    return LONG_WORD.sub(r"<b>\g<0></b>", text, count=1)


def write_inputs(folder, pairs):
    """Write the text as each kind of input."""
    pages = (pairs[n : n + PAIRS_PER_PAGE] for n in range(0, len(pairs), PAIRS_PER_PAGE))
    records = {
        "pairs": pairs,
        "tagged": [(tagged(source), target) for source, target in pairs],
        "pages": [[" ".join(map(tagged, side)) for side in zip(*x, strict=True)] for x in pages],
        "keywords": [[LONG_WORD.findall(side)[:5] for side in pair] for pair in pairs],
    }
    for name, rows in records.items():
        lines = (json.dumps({"source": source, "target": target}) for source, target in rows)
        (folder / f"{name}.jsonl").write_text("\n".join(lines))
    for name, texts in zip(("source", "target"), zip(*pairs, strict=True), strict=True):
        (folder / f"{name}.txt").write_text("\n\n".join(texts), "utf8")
    write_bars(folder / "tokens.txt", pairs, tokenize=True)


def time_commands(folder, languages, phrase):
    both = "-s {} -t {}".format(*languages)
    lines = (
        f"align pairs.jsonl {both} -o links.jsonl",
        f"align pairs.jsonl {both} -o links.spacy",
        "align tokens.txt --tokenized -o links.align",
        f"train pairs.jsonl {both} -o model",
        f"extract pairs.jsonl {both} -o glossary.tbx",
        f"extract pairs.jsonl {both} -o review.html",
        f"check pairs.jsonl {both} -g glossary.tbx -o findings.html",
        f"check pairs.jsonl {both} -o findings.html",
        f"check pages.jsonl {both} -g glossary.tbx -o findings.html",
        f"concordance {phrase} pairs.jsonl {both} -o uses.html",
        f"concordance {phrase} pages.jsonl {both} -o uses.html",
        f"tags tagged.jsonl {both} -o placed.jsonl",
        "dictionary --model model -o words.csv",
        f"terms source.txt -s {languages[0]} -o terms.csv",
        f"sentences source.txt target.txt {both} -o beads.jsonl",
        f"keywords keywords.jsonl {both} -o linked.jsonl",
        f"convert pairs.jsonl {both} -o memory.tmx",
        "evaluate links.align links.align",
    )
    for line in lines:
        seconds = measure("env", "-C", folder, *TERMALIGN, *line.split()).seconds
        yield line.replace(f" {both}", ""), seconds


def time_functions(folder, languages, pairs):
    named = dict(zip(("source_lang", "target_lang"), languages, strict=True))
    nlp, docs, glossary = termalign.blank(*languages), [], folder / "glossary.tbx"
    termalign.extract(termalign.blank(*languages), pairs[:200])  # loads code and lexicons
    calls = {
        "align": lambda: list(termalign.align(termalign.blank(*languages), pairs)),
        "read": lambda: termalign.read(folder / "memory.tmx"),
        "train": lambda: termalign.train(nlp, pairs),
        "spacy.load": lambda: spacy.load(folder / "model"),
        "nlp.pipe": lambda: docs.extend(nlp.pipe(termalign.pair_docs(nlp, pairs))),
        "Doc._.alignment": lambda: [doc._.alignment.to_json() for doc in docs],
        "DocBin": lambda: DocBin(store_user_data=True, docs=docs).to_bytes(),
        "render": lambda: termalign.render(docs, jupyter=False),
        "Glossary.from_docs": lambda: termalign.Glossary.from_docs(docs),
        "set_alignment": lambda: [termalign.set_alignment(doc, words=[]) for doc in docs],
        "extract": lambda: termalign.extract(termalign.blank(*languages), pairs),
        "extract_termbase": lambda: termalign.extract_termbase(
            folder / "memory.tmx", source_lang=languages[0]
        ),
        "Glossary.from_disk": lambda: termalign.Glossary.from_disk(glossary, **named),
        "check": lambda: termalign.check(nlp, pairs, glossary),
        "place_tags": lambda: termalign.place_tags(nlp, [(tagged(a), b) for a, b in pairs]),
        "word_dictionary": lambda: termalign.word_dictionary(nlp),
        "read_keywords": lambda: termalign.read_keywords(folder / "keywords.jsonl", **named),
        "read_documents": lambda: termalign.read_documents(
            folder / "source.txt", folder / "target.txt", **named
        ),
    }
    for name, call in calls.items():
        started = time.perf_counter()
        call()
        yield name, time.perf_counter() - started


def main(corpus: Path, pairs: int | None = None, phrase: str = "file") -> None:
    """pairs: How many of the first to take. phrase: What `concordance` looks up."""
    given = termalign.read(corpus)
    languages, text = (given.source_lang, given.target_lang), list(map(tuple, given))[:pairs]
    with TemporaryDirectory() as name:
        write_inputs(folder := Path(name), text)
        timings = time_commands(folder, languages, phrase), time_functions(folder, languages, text)
        for kind, rows in zip(("Command", "Function"), timings, strict=True):
            print_row(f"{kind}, on {len(text):,} pairs", "Seconds", "Times align")
            of_align = None
            for job, seconds in rows:
                of_align = of_align or seconds
                print_row(f"`{job}`", f"{seconds:.1f}", f"{seconds / of_align:.2f}")


if __name__ == "__main__":
    typer.run(main)
