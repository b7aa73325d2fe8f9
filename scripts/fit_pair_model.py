"""Fit the model of a pair's score, and judge it on the fields that it has not seen.

    python scripts/fit_pair_model.py DATA [--without FEATURE ...]

With --without, nothing is written, and the figures show what those features are worth.
"""

import argparse
import logging
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from logistic_fitting import fit_logistic, save
from spoilt import SIZES, samples

import spacy_termalign as termalign
from spacy_termalign.aligners.words.encoding import Encoded
from spacy_termalign.aligners.words.pair_scores import MODEL_FILE, Features, pair_features
from spacy_termalign.corpus.corpus import DOUBTFUL
from spacy_termalign.jobs.running import aligned_corpus
from spacy_termalign.numeric.arrays import Bools
from spacy_termalign.numeric.logistic import Logistic

# A pair of a small text counts for more, or those would have no say.
SIZE_EXPONENT = -0.25


class Labelled(NamedTuple):
    field: str
    size: int
    features: Features
    is_sound: Bools


def labelled(data: Path) -> Iterator[Labelled]:
    for sample in samples(data):
        nlp = termalign.blank(*sample.languages)
        [corpus] = aligned_corpus(nlp, sample.pairs, with_terms=False)
        model = nlp.get_pipe("termalign_hmm").trained.words
        text = Encoded.of(model.table.vocabularies, corpus)
        features = pair_features(model.table, model.length_ratio, text, corpus)
        yield Labelled(sample.field, sample.size, features, np.array(sample.is_sound))


def fit(sets: Sequence[Labelled], without: Collection[str]) -> Logistic:
    examples = [
        {name: values[n] for name, values in x.features.items() if name not in without}
        for x in sets
        for n in range(len(x.is_sound))
    ]
    importance = [(x.size / max(SIZES)) ** SIZE_EXPONENT for x in sets for _ in x.is_sound]
    return fit_logistic(examples, np.concatenate([x.is_sound for x in sets]), importance)


def report(sets: Sequence[Labelled], without: Collection[str]) -> None:
    fields = {x.field for x in sets}
    models = {field: fit([x for x in sets if x.field != field], without) for field in fields}
    print(
        "| Pairs in the text | Spoilt ones doubted | Others doubted | Log loss |\n|---|---|---|---|"
    )
    for size in SIZES:
        own = [x for x in sets if x.size == size]
        scores = np.concatenate([models[x.field].probabilities(x.features) for x in own])
        is_sound = np.concatenate([x.is_sound for x in own])
        shares = (f"{np.mean(scores[x] < DOUBTFUL):.1%}" for x in (~is_sound, is_sound))
        loss = -np.log(np.where(is_sound, scores, 1 - scores)).mean()
        print(f"| {size:,} | {' | '.join(shares)} | {loss:.4f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--without", nargs="+", default=[], metavar="FEATURE")
    args = parser.parse_args()
    logging.getLogger("spacy_termalign").setLevel(logging.ERROR)  # it warns of each small text
    if not (sets := list(labelled(args.data))):
        parser.error(f"{args.data} needs the folders prose, projects, entries and foreign")
    if unknown := set(args.without) - sets[0].features.keys():
        parser.error(f"no such feature: {', '.join(sorted(unknown))}")
    report(sets, args.without)
    if not args.without:
        save(fit(sets, ()), MODEL_FILE)


if __name__ == "__main__":
    main()
