"""Fit the model that chooses a dictionary form, and judge it on the languages that it has not seen.

    python scripts/fit_form_model.py DATA [--without FEATURE ...]

With --without, nothing is written, and the figures show what those features are worth.
"""

import argparse
import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import numpy as np
from conditional_logit import fit
from labelled import lines
from logistic_fitting import save

import spacy_termalign as termalign
from spacy_termalign.corpus.partitions import PartitionedCorpus
from spacy_termalign.extraction.dictionary_forms import MODEL_FILE, Candidate
from spacy_termalign.extraction.entries import counted_votes
from spacy_termalign.extraction.scoring import pooled_translations
from spacy_termalign.extraction.spelling import variants_of
from spacy_termalign.extraction.term_words import study_words
from spacy_termalign.extraction.terms import Term
from spacy_termalign.extraction.votes import attestations_by_term
from spacy_termalign.jobs.running import aligned_corpus
from spacy_termalign.numeric.logistic import Logistic

FOLDERS = "forms", "entries", "projects"
# A memory's reference has few terms beside a treebank's, but they are what users extract.
MEMORY_COPIES = 4


class Choice(NamedTuple):
    features: dict[str, np.ndarray]
    right: int


class Example(NamedTuple):
    """The candidates for one translation's form, and the right forms in lower case."""

    folder: str
    lang: str
    candidates: list[Candidate]
    right: set[str]

    def is_right(self, candidate: Candidate) -> bool:
        return candidate.form.phrase.text.lower() in self.right


def translations(corpus: PartitionedCorpus) -> Iterator[tuple[Term, list[str], partial]]:
    """Yield each term, the forms of its commonest translation, and a way to get the candidates."""
    corpus, known = study_words(corpus, 0)
    chosen, tables, speller = counted_votes(corpus, 0, known, lambda terms: terms.recurring(1))
    for terms, (votes, _) in zip(chosen.groups, tables, strict=True):
        uses = attestations_by_term(votes, terms)
        for number, term in terms.items():
            for translation in pooled_translations(term, uses[number], speller)[:1]:
                if variants := variants_of(speller.attested(translation, term)):
                    forms = [phrase.text.lower() for phrase in variants]
                    yield term, forms, partial(speller.forms.candidates, term, variants)


def examples_of(gold: Path, corpus: PartitionedCorpus) -> Iterator[Example]:
    """A treebank's reference is by the form in the text, and a memory's by the source term."""
    reference = {row[0]: row[1:] for row in (line.split("\t") for line in lines(gold))}
    folder, lang = gold.parent.name, corpus.languages[1]
    for term, forms, candidates in translations(corpus):
        keys = forms if folder == "forms" else [term.text.lower()]
        right = {form.lower() for key in keys for form in reference.get(key, ())}
        # A treebank gives a singular even for the translation of a word that has none.
        if right and not (
            folder == "forms" and re.search("[^siu]s$|people|data", term.text.lower())
        ):
            yield Example(folder, lang, candidates(), right)


def aligned(gold: Path) -> PartitionedCorpus:
    [file] = gold.parent.glob(f"{gold.stem}.*.gz")
    source, target = gold.stem.partition(".")[2].split("-")
    pairs = termalign.read(file, source_lang=source, target_lang=target)
    return aligned_corpus(termalign.blank(source, target), pairs)


def choices(examples: Sequence[Example]) -> Iterator[Choice]:
    for example in examples:
        right = [n for n, x in enumerate(example.candidates) if example.is_right(x)]
        if len(right) == 1 and len(example.candidates) > 1:
            features = {
                name: np.array([x.features[name] for x in example.candidates], float)
                for name in example.candidates[0].features
            }
            yield from [Choice(features, right[0])] * (
                1 if example.folder == "forms" else MEMORY_COPIES
            )


def accuracy(examples: Sequence[Example], model: Logistic) -> float:
    best = (max(x.candidates, key=lambda y: model.log_odds_of(y.features)) for x in examples)
    return 100 * mean(map(Example.is_right, examples, best))


def report(examples: Sequence[Example], without: Sequence[str]) -> Logistic:
    """Print the figures, and return the model as fitted to all languages."""
    model = fit(list(choices(examples)), without)
    print("| Data | Language left out | Language learnt from | Among the candidates |")
    print("|---|---|---|---|")
    for lang in sorted({x.lang for x in examples}):
        unseen = fit(list(choices([x for x in examples if x.lang != lang])), without, model)
        for folder in sorted({x.folder for x in examples if x.lang == lang}):
            own = [x for x in examples if (x.folder, x.lang) == (folder, lang)]
            reachable = 100 * mean(any(map(x.is_right, x.candidates)) for x in own)
            figures = accuracy(own, unseen), accuracy(own, model), reachable
            print(f"| {folder}, {lang} |", " | ".join(f"{x:.1f}" for x in figures), "|")
    return model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--without", nargs="+", default=[], metavar="FEATURE")
    args = parser.parse_args()
    if not (golds := [x for name in FOLDERS for x in sorted((args.data / name).glob("*.gold"))]):
        parser.error(f"{args.data} needs the folders {', '.join(FOLDERS)}")
    model = report([x for gold in golds for x in examples_of(gold, aligned(gold))], args.without)
    if not args.without:
        save(model, MODEL_FILE)


if __name__ == "__main__":
    main()
