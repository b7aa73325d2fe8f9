"""Fit the models that project spans and points, and judge each data set with it left out.

    python scripts/fit_projection.py DATA [--without FEATURE ...]

With --without, nothing is written, and the figures show what those features are worth.
"""

import argparse
import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from conditional_logit import fit
from logistic_fitting import save
from scipy.optimize import linear_sum_assignment

import spacy_termalign as termalign
from spacy_termalign.aligners.projection.candidates import Features, Query, candidates_for
from spacy_termalign.aligners.projection.nesting import MODEL_FILES, settled
from spacy_termalign.aligners.projection.pair import LinkedPair, Offsets
from spacy_termalign.formats.inline.markup import Element, Markup, parse_tree
from spacy_termalign.jobs.running import aligned_corpus
from spacy_termalign.jobs.tags import for_projection
from spacy_termalign.numeric.logistic import Logistic

FOLDERS = "tags", "spans", "terms"


class Choice(NamedTuple):
    """right: The number of the right candidate, or None if it is not among them."""

    data_set: str
    is_turned: bool
    kind: str
    features: Features
    right: int | None


def cut_at(pair: LinkedPair, text: str, offset: int) -> int | None:
    """text: The target with other spaces."""
    n_letters = len("".join(text[:offset].replace("...", "…").split()).casefold())
    cuts = np.flatnonzero(pair.target.letters_before == n_letters)
    return int(cuts[0]) if len(cuts) else None


def tag_places(
    pair: LinkedPair, own: Element, right: Element, text: str, rooms: tuple[Offsets, Offsets]
) -> Iterator[tuple[Query, Offsets]]:
    """Where the translator put each tag inside `own`. Equal tags are told apart by their links."""
    queries = [x.query(pair.source, *rooms, is_tag=True) for x in own.children]
    places = [(cut_at(pair, text, x.start), cut_at(pair, text, x.end)) for x in right.children]
    fit = np.zeros((len(queries), len(places)))
    for i, j in np.ndindex(fit.shape):
        if own.children[i].opening == right.children[j].opening and None not in places[j]:
            links = pair.linked_to(*queries[i].span)[slice(*places[j])].sum()
            fit[i, j] = 100 + links - abs(i - j) / 20
    for i, j in zip(*linear_sum_assignment(-fit), strict=True):
        if fit[i, j]:
            yield (query := queries[i]), places[j]
            # Few tags stand alone, so the edges of the others serve as points too.
            for edge in (0, 1) if query.span[0] < query.span[1] else ():
                point = query._replace(span=(query.span[edge],) * 2, leaning=1 - 2 * edge)
                yield point, (places[j][edge],) * 2
            yield from tag_places(
                pair, own.children[i], right.children[j], text, (query.span, places[j])
            )


def places_in(pair: LinkedPair, record: dict, gold: list) -> Iterator[tuple[Query, Offsets]]:
    rooms = (0, len(pair.source)), (0, len(pair.target))
    if "terms" in record:
        for own, right in zip(record["terms"], gold, strict=True):
            yield Query(pair.source.touched_by(*own), *rooms), pair.target.touched_by(*right)
    else:
        (_, own), (text, right) = (parse_tree(Markup(x)) for x in (record["source"], gold[0]))
        yield from tag_places(pair, own, right, text, rooms)


def turned(record: dict, gold: list) -> tuple[dict, list]:
    """The same example from the other language, so that the models favour no direction."""
    if "terms" in record:
        return {"source": record["target"], "target": record["source"], "terms": gold}, record[
            "terms"
        ]
    return {"source": gold[0], "target": re.sub("<[^>]*>", "", record["source"])}, [
        record["source"]
    ]


def choices(gold_file: Path, *, is_turned: bool) -> Iterator[Choice]:
    records, golds = (
        list(map(json.loads, path.read_text("utf8").splitlines()))
        for path in (gold_file.with_suffix(".jsonl"), gold_file)
    )
    languages = gold_file.stem.rpartition(".")[2].split("-")
    if is_turned:
        records, golds = zip(*map(turned, records, golds), strict=True)
        languages.reverse()
    texts = [
        (x["source"], x["target"])
        if "terms" in x
        else (parse_tree(Markup(x["source"]))[0], Markup(x["target"]).plain)
        for x in records
    ]
    nlp = termalign.blank(*languages)
    corpus = aligned_corpus(nlp, list(map(for_projection, texts)), with_terms=False)
    numbers = ((part, n) for part in corpus for n in range(len(part)))
    for number, own, record, gold in zip(numbers, texts, records, golds, strict=True):
        pair = LinkedPair.of(*number, own)
        for query, (start, end) in places_in(pair, record, gold):
            if not settled(query):
                starts, ends, features = candidates_for(pair, query)
                right = np.flatnonzero((starts == start) & (ends == end)).tolist()
                name = gold_file.stem
                yield Choice(name, is_turned, query.kind, features, next(iter(right), None))


def accuracy(model: Logistic, given: Sequence[Choice]) -> float:
    return 100 * np.mean([model.log_odds(x.features).argmax() == x.right for x in given])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--without", nargs="+", default=[], metavar="FEATURE")
    args = parser.parse_args()
    files = [file for name in FOLDERS for file in sorted((args.data / name).glob("*.gold"))]
    every = [x for file in files for k in (False, True) for x in choices(file, is_turned=k)]
    if not every:
        parser.error(f"{args.data} needs the folders {', '.join(FOLDERS)}")
    if unknown := set(args.without) - {name for x in every for name in x.features}:
        parser.error(f"no such feature: {', '.join(sorted(unknown))}")
    print("| Model | Data set | Choices | Right, then turned | Likewise, with the set left out |")
    print("|---|---|---|---|---|")
    for kind, path in MODEL_FILES.items():
        model = fit(of_kind := [x for x in every if x.kind == kind], args.without)
        for name in dict.fromkeys(x.data_set for x in of_kind):
            own = [x for x in of_kind if x.data_set == name]
            blind = fit([x for x in of_kind if x.data_set != name], args.without, model)
            halves = [[x for x in own if x.is_turned == k] for k in (False, True)]
            figures = " | ".join(
                ", ".join(f"{accuracy(x, half):.1f}" for half in halves) for x in (model, blind)
            )
            print(f"| {kind} | {name} | {len(own):,} | {figures} |", flush=True)
        if not args.without:
            save(model, path)


if __name__ == "__main__":
    main()
