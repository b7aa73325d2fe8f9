"""What an encoder gains and costs. Needs the [neural] extra."""

import sys
import time
from enum import StrEnum
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory

import typer
import units
from boards import (
    average,
    error_rate,
    exact_spans,
    labelled_pairs,
    lines,
    word_error_rates,
)
from common import TERMALIGN, measure, print_row, write_bars

import spacy_termalign as termalign
from spacy_termalign.components.encoder.loading import RECOMMENDED
from spacy_termalign.jobs.running import aligned_corpus

ENCODERS = RECOMMENDED, "google-bert/bert-base-multilingual-cased", "FacebookAI/xlm-roberta-base"
FEW_PAIRS, COMPARED_LANGUAGES, TIMED_LANGUAGE, ROUNDS = 200, ("es", "hu", "nl", "ru"), "es", 3
SIZES = 100, 300, 1000, 3000, 10_000


def accuracy(data, scratch, encoder):
    boards = {
        "words": word_error_rates(data, encoder=encoder),
        "terms": exact_spans(data, encoder=encoder),
        "sentences": units.sentences(data, scratch, "--encoder", encoder),
        "keywords": units.keywords(data, scratch, "--encoder", encoder),
    }
    for board, results in boards.items():
        results = list(results)
        print_row(board, average(results), ", ".join(f"{name} {x:.1f}" for name, x in results))


def encoders(data, scratch, encoder):
    print_row("encoder", f"error rate on {FEW_PAIRS} pairs", "pairs a second, once loaded")
    for name in dict.fromkeys((None, encoder, *ENCODERS)):
        rates, seconds = [], 0
        for lang in COMPARED_LANGUAGES:
            labelled, pairs = labelled_pairs(data / "words" / lang)
            nlp, started = termalign.blank("en", lang, encoder=name), time.perf_counter()
            few = pairs[:FEW_PAIRS]
            corpus = aligned_corpus(nlp, few, tokenized=True, with_terms=False)
            seconds += time.perf_counter() - started
            rates.append(error_rate(corpus, labelled))
        print_row(name, f"{mean(rates):.1f}", f"{len(rates) * FEW_PAIRS / seconds:.0f}")


def speed(data, scratch, encoder):
    _, pairs = labelled_pairs(data / "words" / TIMED_LANGUAGE)
    text, links = write_bars(scratch / "text.txt", pairs, tokenize=False), scratch / "x.align"
    jobs = {
        "mBERT": (sys.executable, Path(__file__).with_name("mbert.py"), text, links),
        "align": (*TERMALIGN, "align", text, "--tokenized", "--encoder", encoder, "-o", links),
    }
    runs = [
        {job: measure(*command, with_memory=True) for job, command in jobs.items()}
        for _ in range(ROUNDS)
    ]
    print_row(f"{len(pairs)} pairs", "median seconds", "range", "pairs a second", "MB")
    for job in jobs:
        seconds = sorted(run[job].seconds for run in runs)
        spread, rate = f"{seconds[0]:.1f}–{seconds[-1]:.1f}", len(pairs) / median(seconds)
        peak = max(run[job].megabytes for run in runs)
        print_row(job, f"{median(seconds):.1f}", spread, f"{rate:.0f}", f"{peak:.0f}")


def sizes(data, scratch, encoder):
    """The lookup measure, for the reference terms that each sample of the manuals holds."""
    print_row("manual", "encoder", *SIZES)
    for gold in sorted((data / "glossary").glob("*.gold")):
        pairs = termalign.read(gold.with_suffix(".tsv.gz"))
        reference = {term: known for term, *known in (line.split("\t") for line in lines(gold))}
        # A step that is prime to the length spreads every sample over the whole manual.
        spread = [pairs[n * 7919 % len(pairs)] for n in range(SIZES[-1])]
        for name in (None, encoder):
            results = []
            for size in SIZES:
                nlp = termalign.blank("en", pairs.target_lang, terms=list(reference), encoder=name)
                found = termalign.extract(nlp, spread[:size], min_count=1)
                results.append({e.source: e.target.lower() in reference[e.source] for e in found})
            shares = (f"{mean(right.values()):.1%} of {len(right)}" for right in results)
            print_row(gold.stem, name, *shares)


TABLES = {table.__name__: table for table in (accuracy, encoders, speed, sizes)}
Table = StrEnum("Table", list(TABLES))


def main(data: Path, encoder: str = RECOMMENDED, only: list[Table] | None = None) -> None:
    with TemporaryDirectory() as scratch:
        for name in only or TABLES:
            TABLES[name](data, Path(scratch), encoder)


if __name__ == "__main__":
    typer.run(main)
