"""Accuracy on public data, the calibration of scores, and what each ingredient is worth."""

from contextlib import nullcontext
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import mean
from unittest.mock import patch

import numpy as np
import typer
from boards import (
    average,
    exact_spans,
    judged_entries,
    ranked_terms,
    right_entries,
    word_error_rates,
)
from common import print_row

import spacy_termalign as termalign
from spacy_termalign.glossary import inflection, translations, uses
from spacy_termalign.models.arrays import LINK, Ragged
from spacy_termalign.models.hmm import jumps
from spacy_termalign.models.words import model, table, training

SCORE_BANDS = (0.4, 0.6, 0.8, 0.9, 1.01)
_blank, _batch, _jumps = termalign.blank, training.Batch, jumps.Jumps


def with_settings(settings):
    return patch.object(termalign, "blank", partial(_blank, settings=settings))


def shared_jumps(by_class, average):
    by_class[:, :-1] = average[:, None]  # the last class is the start
    return _jumps(by_class, average)


def average_null(self, side):
    return np.full(len(self.words[side]) + 1, table.NULL_RATIO, np.float32)


def batch_that_counts_itself(first, chosen, counted, own, *rest):
    return _batch(first, chosen, np.zeros_like(counted), Ragged.empty(len(chosen), LINK), *rest)


ABLATIONS = {
    "nothing": nullcontext(),
    "stems": with_settings({"features.stems": []}),
    "cognates": with_settings({"cognates": None}),
    "leaving one out": patch.object(training, "Batch", batch_that_counts_itself),
    "jumps by word": patch.object(jumps, "Jumps", shared_jumps),
    "null rates by word": patch.object(table.TranslationTable, "_estimate_null", average_null),
    "companions": patch.object(model, "attach_companions", lambda soft, *_: soft),
    "trimming": patch.object(uses, "trim", lambda side, spans, *_: spans),
    "nested translations": patch.object(translations, "_settle_nested", lambda found: found),
    "dictionary forms": patch.object(inflection.Inflection, "obliqueness", lambda *_: 0.0),
}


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
