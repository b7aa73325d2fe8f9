"""The aligners and their main settings side by side, and the HMM's decoders."""

import json
import time
from pathlib import Path
from statistics import mean

import typer
from boards import (
    average,
    data_sets,
    exact_spans,
    judged_entries,
    lines,
    right_entries,
    word_error_rates,
)
from common import TERMALIGN, measure, print_row

import spacy_termalign as termalign
from spacy_termalign.formats.pairs import MarkedPair
from spacy_termalign.jobs.running import aligned_corpus

VARIANTS = {
    "flow": [{"distortion": False}, {"batch": 0}],
    "hybrid": [
        {"start": "evidence"},
        {"direction": "forward"},
        {"direction": "backward"},
        {"iterations": 0},
        {"iterations": 0, "vectors": "frequency"},
        *({"iterations": 0, "measure": name} for name in ("dice", "t-score", "pmi")),
        {"iterations": 0, "start": "evidence"},
    ],
}
DECODERS = [
    {},
    {"decoder": "full"},
    {"decoder": "local"},
    {"decoder": "local", "every_term": True},
    {"transitions": "gaussian"},
    {"decoder": "symmetric"},
]
TIMED_PAIRS = 576


def options(aligner, settings):
    return {"aligner": aligner, "settings": {f"{aligner}.{k}": v for k, v in settings.items()}}


def into_english(data, **options):
    """As `exact_spans`, with the reference's spans as the terms, so that the target has tags."""
    for name, gold, file in data_sets(data / "terms"):
        pairs, turned, wanted = termalign.read(file, verbatim=True), [], []
        for pair, line in zip(pairs, lines(gold), strict=True):
            turned.append(MarkedPair(pair.target, pair.source))
            turned[-1].terms = list(map(tuple, json.loads(line)))
            wanted += pair.terms
        nlp = termalign.blank(pairs.target_lang, "en", terms=["unused"], **options)
        found = [term["target"] for r in termalign.align(nlp, turned) for term in r["terms"]]
        yield name, 100 * mean(a == b for a, b in zip(found, wanted, strict=True))


def decoding_seconds(data, **options):
    pairs = termalign.read(data / "glossary" / "help.en-de.tsv.gz")[:TIMED_PAIRS]
    nlp = termalign.blank("en", "de", **options)
    [corpus] = aligned_corpus(nlp, pairs)
    started = time.perf_counter()
    nlp.get_pipe("termalign_hmm").apply(corpus)
    return f"{time.perf_counter() - started:.2f}"


def compare_aligners(data):
    print_row("aligner", "words", "terms", "glossary", "lookup", "seconds")
    for name in ("hmm", "flow", "hybrid"):
        glossaries = (right_entries(judged_entries(data, x, aligner=name)) for x in (False, True))
        boards = word_error_rates(data, aligner=name), exact_spans(data, aligner=name), *glossaries
        figures = list(map(average, boards))
        manual = data / "glossary" / "help.en-de.tsv.gz"
        cost = measure(*TERMALIGN, "extract", manual, "--aligner", name)
        print_row(name, *figures, f"{cost.seconds:.0f}")


def compare_variants(data):
    print_row("aligner", "settings", "words", "terms")
    for name, variants in VARIANTS.items():
        for settings in variants:
            boards = (f(data, **options(name, settings)) for f in (word_error_rates, exact_spans))
            print_row(name, settings, *map(average, boards))


def compare_papers(data):
    print_row("aligner", "settings", "words", "terms")
    kvec = {"hybrid.iterations": 0, "hybrid.distortion": False, "cognates": False}
    for name, more in (("hmm", {}), ("flow", {}), ("hybrid", {}), ("hybrid", kvec)):
        chosen = {"aligner": name, "settings": {"paper": True, **more}}
        boards = (f(data, **chosen) for f in (word_error_rates, exact_spans))
        print_row(name, chosen["settings"], *map(average, boards))


def compare_decoders(data):
    print_row("settings", "from English", "into English", f"seconds for {TIMED_PAIRS} pairs")
    for settings in DECODERS:
        chosen = options("hmm", settings)
        if settings.get("decoder") == "symmetric":
            print_row(settings, "", average(into_english(data, **chosen)), "")
        else:
            boards = exact_spans(data, **chosen), into_english(data, **chosen)
            print_row(settings, *map(average, boards), decoding_seconds(data, **chosen))


def main(
    data: Path,
    aligners: bool = True,
    variants: bool = True,
    papers: bool = True,
    decoders: bool = True,
) -> None:
    tables = {compare_aligners: aligners, compare_variants: variants}
    tables |= {compare_papers: papers, compare_decoders: decoders}
    for compare in filter(tables.get, tables):
        compare(data)


if __name__ == "__main__":
    typer.run(main)
