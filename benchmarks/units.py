"""Sentences, clauses and keywords, through the commands. docs/figures.md describes the measures."""

import json
import re
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

import typer
from boards import average, labelled_pairs, lines
from common import TERMALIGN, measure, print_row, write_bars

import spacy_termalign as termalign
from spacy_termalign.cli import app

SIDES = "source", "target"
TIMED_SENTENCES = 20_000


def records(path):
    return list(map(json.loads, lines(path)))


def run(scratch, *arguments):
    app([*map(str, arguments), "-o", str(scratch / "out.jsonl")], standalone_mode=False)
    return records(scratch / "out.jsonl")


def f_score(found, gold):
    return 200 * len(found & gold) / (len(found) + len(gold))


def sentences(data, scratch, *options):
    for gold in sorted((data / "sentences").glob("*.gold")):
        source, target = gold.stem.split(".")[1].split("-")
        files = (gold.with_suffix(f".{side}.txt") for side in SIDES)
        output = run(
            scratch, "sentences", *files, "--presplit", "-s", source, "-t", target, *options
        )
        found = ([record[f"{side}_sentences"] for side in SIDES] for record in output)
        beads = ({str(bead) for bead in every if all(bead)} for every in (found, records(gold)))
        yield gold.stem, f_score(*beads)


def keywords(data, scratch, *options):
    for gold in sorted((data / "keywords").glob("*.gold")):
        output = run(scratch, "keywords", gold.with_suffix(".jsonl"), *options)
        found = (record["keywords"] for record in output)
        links = (
            {(n, *x[:2]) for n, row in enumerate(rows) for x in row}
            for rows in (found, records(gold))
        )
        yield gold.stem, f_score(*links)


def boundaries(text, offsets):
    """Counted in letters and digits, so that punctuation may fall on either side."""
    return {sum(map(str.isalnum, text[:offset])) for offset in offsets} - {0}


def clauses(data, scratch):
    for gold in sorted((data / "clauses").glob("*.gold")):
        output = run(scratch, "align", gold.with_suffix(".jsonl"), "--clauses")
        for k, (side, lang) in enumerate(
            zip(SIDES, gold.stem.split(".")[1].split("-"), strict=True)
        ):
            found, wanted = set(), set()
            for n, (record, right) in enumerate(zip(output, records(gold), strict=True)):
                starts = (span[0] for bead in record["clauses"] for span in bead[side])
                found |= {(n, place) for place in boundaries(record[side], starts)}
                wanted |= {(n, place) for place in boundaries(record[side], right[k])}
            yield lang, f_score(found, wanted)


def is_sound(bead, pair):
    inside = [
        [
            any(a <= pair.tokens[k][link[k]][0] < b for a, b in bead[side])
            for k, side in enumerate(SIDES)
        ]
        for link in pair.sure
    ]
    return sum(map(all, inside)) >= 0.8 * sum(map(any, inside))


def beads(data, scratch, *options):
    rates = []
    for folder in sorted((data / "words").iterdir()):
        labelled, pairs = labelled_pairs(folder)
        text = write_bars(scratch / f"text.en-{folder.name}.txt", pairs, tokenize=False)
        output = run(scratch, "align", text, "--tokenized", "--clauses", *options)
        several = (
            (r["clauses"], pair)
            for r, pair in zip(output, labelled, strict=False)
            if len(r["clauses"]) > 1
        )
        verdicts = [is_sound(bead, pair) for found, pair in several for bead in found]
        rates.append(len(verdicts) / len(labelled))
        yield folder.name, 100 * mean(verdicts)
    print(f"{mean(rates):.2f} beads a pair, and {min(rates):.2f} in the language with fewest")


def sentence_cost(data, scratch):
    pairs = termalign.read(data / "glossary" / "help.en-de.tsv.gz")[:TIMED_SENTENCES]
    files = scratch / "text.en.txt", scratch / "text.de.txt"
    for k, file in enumerate(files):
        file.write_text("".join(re.sub(r"\s", " ", pair[k]) + "\n" for pair in pairs), "utf8")
    return measure(
        *TERMALIGN, "sentences", *files, "--presplit", "-o", scratch / "out.tmx", with_memory=True
    )


def main(data: Path) -> None:
    trials = [
        (sentences,),
        (sentences, "--set", "sentence_aligner.iterations=0"),
        (clauses,),
        (beads,),
        (beads, "--set", "clause_aligner.link_weight=0"),
        (beads, "--set", "paper"),
        (keywords, "--set", "paper"),
        (keywords,),
        *(
            (keywords, "--set", f"keyword_aligner.decoder={name}")
            for name in ("posterior", "viterbi", "mono-same", "mono-all")
        ),
    ]
    with TemporaryDirectory() as scratch:
        for board, *options in trials:
            results = list(board(data, Path(scratch), *options))
            details = ", ".join(f"{name} {score:.1f}" for name, score in results)
            print_row(board.__name__, " ".join(options), average(results), details)
        print(f"{TIMED_SENTENCES:,} sentences a side:", sentence_cost(data, Path(scratch)))


if __name__ == "__main__":
    typer.run(main)
