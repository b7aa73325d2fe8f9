"""Accuracy on public data, and what each ingredient is worth."""

from contextlib import nullcontext
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
import typer
from boards import (
    RANKED_TERMS,
    alarms,
    average,
    departures_found,
    exact_spans,
    exact_tags,
    found_by_default,
    judged_entries,
    projected_spans,
    right_entries,
    spoilt_pairs_found,
    word_error_rates,
    wrong_case,
)
from common import print_row

import spacy_termalign as termalign
from spacy_termalign.aligners.hmm import jumps
from spacy_termalign.aligners.words import model, training
from spacy_termalign.extraction import projected_tags, tallying
from spacy_termalign.lang.lexicon import Lexicon
from spacy_termalign.lang.morphology import analyser
from spacy_termalign.lang.morphology.ranker import Ranker
from spacy_termalign.numeric.arrays import LINK, Ragged
from spacy_termalign.terms import refining

_blank, _batch, _jumps = termalign.blank, training.Batch, jumps.Jumps
_form_probabilities = Ranker._form_probabilities


def with_settings(settings):
    return patch.object(termalign, "blank", partial(_blank, settings=settings))


def shared_jumps(by_class, average):
    by_class[:, :-1] = average[:, None]  # the last class is the start
    return _jumps(by_class, average)


def batch_that_counts_itself(chosen, counted, own, evidence):
    return _batch(chosen, np.zeros_like(counted), Ragged.empty(len(chosen), LINK), evidence)


def analyser_without_lexicon(lang):
    with patch.object(analyser, "load_lexicon", lambda lang: Lexicon(lang=lang)):
        return analyser.Analyser(lang)


def forms_without_agreement(ranker, name, word, context):
    return {word: 1.0} if name == "agreement" else _form_probabilities(ranker, name, word, context)


ABLATIONS = {
    "nothing": nullcontext(),
    "stems": with_settings({"features.stems": []}),
    "cognates": with_settings({"cognates": None}),
    "leaving one out": patch.object(training, "Batch", batch_that_counts_itself),
    "jumps by word": patch.object(jumps, "Jumps", shared_jumps),
    "collocates": patch.object(model, "attach_collocates", lambda soft, *_: soft),
}
# These leave the links as they are.
ENTRY_ABLATIONS = {
    "nothing": nullcontext(),
    "the lexicon": patch.object(projected_tags, "analyser_of", analyser_without_lexicon),
    "cutting compounds": patch.object(refining, "split_compounds", lambda links, _: links),
    "trimming": patch.object(tallying, "trim", lambda links, _: links),
    "extending": patch.object(tallying, "extend", lambda links, *_: links),
    "agreement": patch.object(Ranker, "_form_probabilities", forms_without_agreement),
}


def main(data: Path, ablate: bool = False) -> None:
    if ablate:
        print_row("without", "words", "terms")
        for name, ablation in ABLATIONS.items():
            with ablation:
                print_row(name, *map(average, (word_error_rates(data), exact_spans(data))))
        print_row("without", "entries")
        for name, ablation in ENTRY_ABLATIONS.items():
            with ablation:
                print_row(name, average(right_entries(judged_entries(data, False, "entries"))))
        return
    unprompted = list(judged_entries(data, listed=False))
    small = list(judged_entries(data, False, "entries"))
    boards = {
        "words": list(word_error_rates(data)),
        "terms": list(exact_spans(data)),
        "spans, as terms": list(exact_spans(data, "spans")),
        "spans, projected": list(projected_spans(data)),
        "tags": list(exact_tags(data)),
        "entries": right_entries(small),
        "glossary": right_entries(unprompted),
        "lookup": right_entries(judged_entries(data, listed=True)),
        "projects": list(found_by_default(data / "projects", RANKED_TERMS)),
        "letter case": list(wrong_case(data)),
        "foreign": list(found_by_default(data / "foreign", RANKED_TERMS)),
        "foreign, anywhere": list(found_by_default(data / "foreign")),
        "check": list(departures_found(data)),
        "alarms": list(alarms(data)),
        "noise": list(spoilt_pairs_found(data)),
    }
    for board, results in boards.items():
        print_row(board, average(results), ", ".join(f"{name} {x:.1f}" for name, x in results))


if __name__ == "__main__":
    typer.run(main)
