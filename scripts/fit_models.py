"""Fit the models of termhood and confidence, and judge each on the fields that it has not seen.

    python scripts/fit_models.py DATA [--without FEATURE ...]

A field is left out with all of its data sets, since those share their text. With --without,
nothing is written, and the figures show what those features are worth.
"""

import argparse
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from labelled import Candidate, Features, Memory, TermList, memories, stem, term_lists
from logistic_fitting import fit_logistic, save

from spacy_termalign.extraction import confidence, termhood
from spacy_termalign.glossary.records import Entry
from spacy_termalign.glossary.selection import MIN_SCORE, MIN_TERMHOOD, best_first
from spacy_termalign.numeric.logistic import Logistic

FIRST_ENTRIES = 500
SHORT_TEXT = 0.2  # each term list is learnt from again at this size, as many users have less text
# A memory's reference has only some of its terms, so each of its labels counts for less.
PARTIAL_LABEL = 0.1
INFERRED_LABEL = 0.3  # and so does one that is only inferred from the reference
SHRINKAGE = 3.0
SCORE_BANDS = 0, 0.2, 0.4, 0.6, 0.8, 0.9, 1


class Example(NamedTuple):
    field: str
    features: Features
    label: float
    importance: float


def termhood_examples(lists: Sequence[TermList], partial: Sequence[Memory]) -> Iterator[Example]:
    for labelled in lists:
        for candidate in labelled.candidates:
            is_term = stem(candidate.text) in labelled.uses
            yield Example(labelled.field, candidate.features, is_term, 1)
    for number, memory in enumerate(partial):
        known = {
            term for other in partial if other.field == memory.field for term in other.reference
        }
        # Each reference lacks its own share of the terms, which a bias of its own takes up.
        bias = {f"bias {number}": 5.0}
        for candidate in memory.candidates:
            is_term = candidate.text.lower() in known
            yield Example(memory.field, {**candidate.features, **bias}, is_term, PARTIAL_LABEL)


def confidence_examples(memory: Memory) -> Iterator[Example]:
    """A reference gives no part of speech. It is that which has a right translation, or a noun."""
    spelt_alike = defaultdict(list)
    for candidate in memory.candidates:
        spelt_alike[candidate.text.lower()].append(candidate)
    for term, right in memory.reference.items():
        meant = [x for x in spelt_alike[term] if any(t.lower() in right for t, _ in x.translations)]
        for candidate in meant or [x for x in spelt_alike[term] if x.pos in ("NOUN", "PROPN")]:
            for text, features in candidate.translations:
                yield Example(memory.field, features, text.lower() in right, 1)


def inferred_examples(memory: Memory) -> Iterator[Example]:
    """A reference has few phrases, but what translates one word of a phrase is wrong for it all."""
    for candidate in memory.candidates:
        if (term := candidate.text.lower()) not in memory.reference:
            of_words = {x for word in term.split() for x in memory.reference.get(word, ())}
            for text, features in candidate.translations:
                if text.lower() in of_words:
                    yield Example(memory.field, features, False, INFERRED_LABEL)


def fit(examples: Sequence[Example], without: Collection[str], left_out: str = "") -> Logistic:
    _, features, labels, importance = zip(
        *(x for x in examples if x.field != left_out), strict=True
    )
    kept = [{name: x for name, x in own.items() if name not in without} for own in features]
    model = fit_logistic(kept, labels, importance, SHRINKAGE)
    return Logistic(
        model.bias, {k: w for k, w in model.weights.items() if not k.startswith("bias")}
    )


def judge_list(labelled: TermList, model: Logistic) -> dict[str, float]:
    ranked = sorted((-model.probability(x.features), x.text.lower()) for x in labelled.candidates)
    texts = list(dict.fromkeys(text for chance, text in ranked if -chance >= MIN_TERMHOOD))
    wanted = {term for term, count in labelled.uses.items() if count > 1}
    listed = set(map(stem, texts)) - ((labelled.names | labelled.uses.keys()) - wanted)
    n_terms = sum(not labelled.terms.isdisjoint((x, f"{x}s")) for x in texts[:FIRST_ENTRIES])
    return {
        "terms among the first 500": 100 * n_terms / FIRST_ENTRIES,
        "F1 of the term list": 200 * len(listed & wanted) / (len(listed) + len(wanted)),
    }


def judge_memory(memory: Memory, is_term: Logistic, is_right: Logistic) -> dict[str, float]:
    def entry(x: Candidate) -> Entry:
        target, own = max(x.translations, key=lambda found: is_right.probability(found[1]))
        score, pair_count = is_right.probability(own), round(math.exp(own["count"]))
        return Entry(x.text, target, score, x.count, pair_count, is_term.probability(x.features))

    entries = [x for x in best_first(list(map(entry, memory.candidates))) if x.score >= MIN_SCORE]
    if memory.folder != "entries":
        entries = [x for x in entries if x.termhood >= MIN_TERMHOOD][:FIRST_ENTRIES]
    known = {(term, x) for term, own in memory.reference.items() for x in own}
    right = {term for term, _ in known & {(x.source.lower(), x.target.lower()) for x in entries}}
    chances = [(is_right.probability(x.features), x.label) for x in confidence_examples(memory)]
    return {
        f"reference found in {memory.folder}": 100 * len(right) / len(memory.reference),
        "log loss of the scores": -mean(math.log(p if label else 1 - p) for p, label in chances),
    }


def print_calibration(partial: Sequence[Memory], models: Mapping[str, Logistic]) -> None:
    """models: For each field, the one that has not seen it."""
    examples = [x for memory in partial for x in confidence_examples(memory)]
    scored = [(models[x.field].probability(x.features), x.label) for x in examples]
    print("\n| Score | Right |\n|---|---|")
    for low, high in pairwise(SCORE_BANDS):
        labels = [label for score, label in scored if low <= score < high]
        print(f"| {low} to {high} | {mean(labels or [0]):.0%} of {len(labels)} |")


def report(
    lists: Sequence[TermList],
    short_lists: Sequence[TermList],
    partial: Sequence[Memory],
    without: Collection[str],
) -> tuple[Logistic, Logistic]:
    """Print the figures, and return the two models as fitted to all fields."""
    of_terms = list(termhood_examples([*lists, *short_lists], partial))
    of_translations = [x for memory in partial for x in confidence_examples(memory)]
    of_translations += [x for memory in partial for x in inferred_examples(memory)]
    models = {
        field: (fit(of_terms, without, field), fit(of_translations, without, field))
        for field in {"", *(x.field for x in [*lists, *partial])}
    }
    figures: defaultdict[str, tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
    for labelled in [*lists, *partial]:
        for column, field in enumerate((labelled.field, "")):
            if isinstance(labelled, TermList):
                judged = judge_list(labelled, models[field][0])
            else:
                judged = judge_memory(labelled, *models[field])
            for measure, figure in judged.items():
                figures[measure][column].append(figure)
    print("| Measure | Field left out | Field learnt from |\n|---|---|---|")
    for measure, columns in figures.items():
        print(f"| {measure} |", " | ".join(f"{mean(x):.3g}" for x in columns), "|")
    print_calibration(partial, {field: is_right for field, (_, is_right) in models.items()})
    return models[""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--without", nargs="+", default=[], metavar="FEATURE")
    args = parser.parse_args()
    lists, partial = list(term_lists(args.data)), list(memories(args.data))
    if not (lists and partial):
        parser.error(f"{args.data} needs the folders termhood, projects, entries and foreign")
    candidate = partial[0].candidates[0]
    if unknown := set(args.without) - {*candidate.features, *candidate.translations[0][1]}:
        parser.error(f"no such feature: {', '.join(sorted(unknown))}")
    models = report(lists, list(term_lists(args.data, SHORT_TEXT)), partial, args.without)
    if not args.without:
        for model, path in zip(models, (termhood.MODEL_FILE, confidence.MODEL_FILE), strict=True):
            save(model, path)


if __name__ == "__main__":
    main()
