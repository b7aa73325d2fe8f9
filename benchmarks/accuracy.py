"""Accuracy on public data, the calibration of scores, and what each ingredient is worth.

docs/figures.md describes the data folder and the measures.
"""

import json
import re
from contextlib import nullcontext
from copy import deepcopy
from functools import cache
from itertools import pairwise
from pathlib import Path
from statistics import mean
from unittest.mock import patch

import numpy as np
import typer
from common import print_row

import spacy_termalign as termalign
from spacy_termalign.components import pipeline
from spacy_termalign.formats.jsonl import alignment_records
from spacy_termalign.glossary import inflection, translations, uses
from spacy_termalign.glossary.glossary import build_glossary
from spacy_termalign.glossary.terms import rank_terms
from spacy_termalign.models.arrays import LINK, Ragged
from spacy_termalign.models.hmm import model, parameters, training

SCORE_BANDS = (0.4, 0.6, 0.8, 0.9, 1.01)
RANKED_TERMS = 500
_blank, _view, _batch = termalign.blank, parameters.Parameters.view, training.Batch


def with_features(**config):
    def blank(*languages, **options):
        nlp = _blank(*languages, **options)
        nlp.replace_pipe("termalign_features", "termalign_features", config=config)
        return nlp

    return patch.object(termalign, "blank", blank)


def view_without(field, value):
    def view(*arguments):
        whole = _view(*arguments)
        return whole._replace(**{field: np.full_like(getattr(whole, field), value)})

    return patch.object(parameters.Parameters, "view", view)


def batch_that_counts_itself(first, chosen, counted, own, *rest):
    return _batch(first, chosen, np.zeros_like(counted), Ragged.empty(len(chosen), LINK), *rest)


ABLATIONS = {
    "nothing": nullcontext(),
    "stems": with_features(stems=[]),
    "cognates": with_features(features={"cognates": None}),
    "leaving one out": patch.object(training, "Batch", batch_that_counts_itself),
    "jumps by word": view_without("jump_class", parameters.OWN_JUMP_CLASSES),
    "null rates by word": view_without("null", parameters.NULL_RATIO),
    "companions": patch.object(model, "attach_companions", lambda soft, *_: soft),
    "trimming": patch.object(uses, "trim", lambda side, spans, *_: spans),
    "nested translations": patch.object(translations, "_settle_nested", lambda found, _: found),
    "dictionary forms": patch.object(inflection.Inflection, "obliqueness", lambda *_: 0.0),
}


def lines(path):
    return path.read_text("utf-8-sig").removesuffix("\n").split("\n")


def data_sets(folder):
    """The name of each gold file, the file, and the data file beside it."""
    for gold in sorted(folder.glob("*.gold")):
        [data] = set(folder.glob(f"{gold.stem}.*")) - {gold}
        yield gold.stem, gold, data


def word_error_rates(data):
    for folder in sorted((data / "words").iterdir()):
        labelled, text = (
            [x.split("\t") for x in lines(folder / n)] for n in ("dev.tsv", "train.tsv")
        )
        pairs = [(row[0], row[1]) for row in labelled + text]
        nlp = termalign.blank("en", folder.name)
        links = pipeline.align(nlp, pairs, learn=True, tokenized=True, with_terms=False).links
        found = {(n, f"{i}-{j}") for n in range(len(labelled)) for i, j, _ in links.of(n).tolist()}
        gold = {(n, link) for n, row in enumerate(labelled) for link in row[2].split()}
        yield folder.name, 100 * len(found ^ gold) / (len(found) + len(gold))


def exact_spans(data):
    for name, gold, file in data_sets(data / "terms"):
        pairs = termalign.read(file, verbatim=True)
        nlp = termalign.blank(pairs.source_lang, pairs.target_lang)
        corpus = pipeline.align(nlp, pairs, learn=True, tokenized=False, with_terms=True)
        found = [term["target"] for r in alignment_records(pairs, corpus) for term in r["terms"]]
        wanted = [tuple(span) for line in lines(gold) for span in json.loads(line)]
        yield name, 100 * mean(a == b for a, b in zip(found, wanted, strict=True))


@cache
def analysed(file):
    """Tagging takes most of the time, and no ablation changes it."""
    pairs = termalign.read(file)
    return pipeline._analyse(_blank(pairs.source_lang, pairs.target_lang), pairs, False)


def judged_entries(data, listed):
    """For each reference term, its entry's score and whether that is right; (0, False) if none."""
    for name, gold, file in data_sets(data / "glossary"):
        reference = {term: known for term, *known in (line.split("\t") for line in lines(gold))}
        corpus = deepcopy(analysed(file))
        nlp = termalign.blank("en", corpus.target.lang, terms=list(reference) if listed else None)
        for stage in pipeline._stages(nlp):
            stage.fit(corpus)
            stage.apply(corpus)
        glossary = build_glossary(corpus, listed=pipeline.listed_terms(nlp))
        first = {entry.source.lower(): entry for entry in reversed(glossary.entries)}
        judged = [
            (first[term].score, first[term].target.lower() in known)
            if term in first
            else (0, False)
            for term, known in reference.items()
        ]
        yield name, judged


def right_entries(judged_sets):
    return [(name, 100 * mean(right for _, right in judged)) for name, judged in judged_sets]


def ranked_terms(data):
    for name, gold, file in data_sets(data / "termhood"):
        texts = [re.sub(r"\s+", " ", line).strip() for line in lines(file) if line.strip()]
        ranked = rank_terms(
            pipeline.find_terms(texts, "en", None, None), min_count=2, top=RANKED_TERMS
        )
        known = set(lines(gold))
        yield name, 100 * mean(bool({t.text.lower(), f"{t.text.lower()}s"} & known) for t in ranked)


def average(results):
    return f"{mean(score for _, score in results):.1f}"


def main(data: Path, ablate: bool = False) -> None:
    if ablate:
        print_row("without", "words", "terms", "lookup")
        for name, ablation in ABLATIONS.items():
            with ablation:
                lookup = right_entries(judged_entries(data, listed=True))
                print_row(name, *map(average, (word_error_rates(data), exact_spans(data), lookup)))
        return
    unprompted = list(judged_entries(data, listed=False))
    boards = {
        "words": list(word_error_rates(data)),
        "terms": list(exact_spans(data)),
        "glossary": right_entries(unprompted),
        "lookup": right_entries(judged_entries(data, listed=True)),
        "termhood": list(ranked_terms(data)),
    }
    for board, results in boards.items():
        print_row(board, average(results), ", ".join(f"{name} {x:.1f}" for name, x in results))
    print_row("score from", *(name for name, _ in unprompted))
    for low, high in pairwise(SCORE_BANDS):
        bands = (
            [right for score, right in judged if low <= score < high] for _, judged in unprompted
        )
        print_row(low, *(f"{mean(band or [0]):.1%} of {len(band)}" for band in bands))


if __name__ == "__main__":
    typer.run(main)
