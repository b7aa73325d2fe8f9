"""Fit the morphology of each language with a treebank, and the language-independent weights.

    python scripts/fit_morphology.py DATA [--only LANG ...] [--evaluate]

With --evaluate nothing is written. Each language is then judged on a tenth of its examples: with
weights fitted on the rest, and with language-independent weights fitted without that language.
"""

import argparse
import gzip
import math
import random
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import srsly
from scipy import sparse
from scipy.optimize import minimize
from threadpoolctl import threadpool_limits
from treebanks import Examples, examples_of, sources

from spacy_termalign.lang.endings import can_inflect, change_between
from spacy_termalign.lang.morphology.analyser import POS, Analyser
from spacy_termalign.lang.morphology.model import ANY_LANGUAGE, FOLDER, Option, Weights
from spacy_termalign.lang.morphology.ranker import Ranker, agreement_context, agreement_signs

# L2 penalties. Features with letters are many and rare, and would overrule the lexicon.
PENALTY, LETTER_PENALTY = 0.3, 1.0
STEPS = 80  # of L-BFGS
SMALLEST_WEIGHT = 0.02
LEAST_EDIT_COUNT = 2
SHARED_WORDS, SHARED_PHRASES = 1500, 500  # of each language, for the language-independent weights
N_FOLDS = 4  # groups of languages that are left out together


class Case(NamedTuple):
    """One choice of a model. counts: How often each option was the right one."""

    options: Mapping[Any, Option]
    counts: Mapping[Any, float]


Cases = dict[str, list[Case]]  # by model


def fit(cases: Sequence[Case]) -> dict[str, dict[str, float]]:
    """Fit a conditional logit, and return its weights by trait and feature."""
    columns: defaultdict[str, dict[str, int]] = defaultdict(dict)
    indices, offsets, counts, n_columns = list[int](), [0], list[float](), 0
    for case in cases:
        for key, option in case.options.items():
            for trait, features in option:
                row = columns[trait]
                for feature in features:
                    if (column := row.get(feature)) is None:
                        column, n_columns = row.setdefault(feature, n_columns), n_columns + 1
                    indices.append(column)
            offsets.append(len(indices))
            counts.append(case.counts.get(key, 0))
    if not n_columns:
        return {}
    matrix = sparse.csr_array((np.ones(len(indices)), indices, offsets), (len(counts), n_columns))
    owners = np.repeat(np.arange(len(cases)), [len(case.options) for case in cases])
    seen = np.array(counts, float)
    totals = np.bincount(owners, seen)[owners]
    penalty = np.full(n_columns, PENALTY)
    for trait, row in columns.items():
        penalty[[n for feature, n in row.items() if ":" in trait + feature]] = LETTER_PENALTY
    # Scaling each weight by how often its feature occurs makes L-BFGS converge far sooner.
    scale = 1 / np.sqrt(penalty + 0.05 * (matrix.T @ totals))

    def loss(scaled: np.ndarray) -> tuple[float, np.ndarray]:
        weights = scaled * scale
        odds = np.exp((matrix @ weights).clip(-40, 40))
        probabilities = odds / np.bincount(owners, odds)[owners]
        value = (penalty * weights) @ weights / 2 - seen @ np.log(probabilities)
        return value, scale * (matrix.T @ (totals * probabilities - seen) + penalty * weights)

    options = {"maxiter": STEPS, "maxcor": 6}
    with threadpool_limits(1):
        best = minimize(loss, np.zeros(n_columns), jac=True, method="L-BFGS-B", options=options)
    weights = (best.x * scale).round(2).tolist()
    rows = (
        (trait, {name: weights[n] for name, n in row.items() if abs(weights[n]) >= SMALLEST_WEIGHT})
        for trait, row in columns.items()
    )
    return {trait: row for trait, row in rows if row}


def damped(counts: Mapping[Any, float]) -> dict[Any, float]:
    """Scale a word's counts to a logarithmic total, since terms are seldom frequent words."""
    total = sum(counts.values())
    return {key: n / total * (1 + math.log(total) / 2) for key, n in counts.items()}


def grouped(counts: Iterable[tuple[Any, Any, float]]) -> dict[Any, dict[Any, float]]:
    groups: defaultdict[Any, Counter[Any]] = defaultdict(Counter)
    for subject, answer, count in counts:
        groups[subject][answer] += count
    return {subject: damped(own) for subject, own in groups.items()}


def among(options: Mapping[str, Option], counts: Mapping[str, float]) -> Case:
    """Count a right form that is no candidate for the option that stands for any such."""
    known = Counter[str]()
    for form, count in counts.items():
        known[form if form in options else ""] += count
    return Case(options, known)


def changes(examples: Examples) -> Iterator[tuple[str, str, str]]:
    """Yield each model with each word that it changes, and the result."""
    yield from ((pos, form, lemma) for form, pos, lemma in examples.words if pos != "OTHER")
    for phrase, cited, head, _, _, marked in examples.phrases:
        for n in marked:
            yield "marker" if n == head else "agreement", phrase.forms[n], cited[n]


def suffix_edits(examples: Examples) -> dict[str, dict[str, list[str]]]:
    counts = Counter[tuple[str, str, str]]()
    for model, form, result in dict.fromkeys(changes(examples)):
        old, new = change_between(form, result)
        if form != result and len(form) - len(old) >= 2:
            context = "" if old else form[-1]  # or an added ending would fit every word
            counts[model, context + old, context + new] += 1
    edits: defaultdict[str, dict[str, list[str]]] = defaultdict(dict)
    for (model, old, new), count in counts.items():
        if count >= LEAST_EDIT_COUNT:
            edits[model].setdefault(old, []).append(new)
    return dict(edits)


def word_cases(analyser: Analyser, examples: Examples) -> Cases:
    words, cases = examples.words.items(), defaultdict[str, list[Case]](list)
    for form, counts in grouped((form, pos, n) for (form, pos, _), n in words).items():
        features = analyser.pos_features(form)
        cases["pos"].append(Case({pos: [(pos, features)] for pos in POS}, counts))
    for (form, pos), counts in grouped(
        ((x, pos), lemma, n) for (x, pos, lemma), n in words
    ).items():
        if pos != "OTHER" and can_inflect(form):
            cases[pos].append(among(analyser.lemma_options(form, pos), counts))
    return cases


def phrase_cases(analyser: Analyser, examples: Examples) -> Cases:
    ranker, cases = Ranker(analyser), defaultdict[str, list[Case]](list)
    genders = [((lemma, ()), gender, n) for (lemma, gender), n in examples.genders.items()]
    forms = []
    for phrase, cited, head, lemma, gender, marked in examples.phrases:
        cases["head"].append(Case(ranker.head_options(phrase), {head: 1}))
        for n, options in enumerate(ranker.role_options(phrase, head)):
            cases["role"].append(Case(options, {n in marked: 1}))
        if gender and (
            signs := agreement_signs(phrase.forms, head, lemma, sorted(marked - {head}))
        ):
            genders.append(((lemma, tuple(signs)), gender, 1))
        for n in (n for n in marked if can_inflect(phrase.forms[n])):
            context = agreement_context(phrase.forms[head], lemma, gender or "common")
            model = "marker" if n == head else "agreement"
            forms.append(((model, phrase.forms[n], context), cited[n], 1))
    for subject, counts in grouped(genders).items():
        cases["gender"].append(Case(analyser.gender_options(*subject), counts))
    for subject, counts in grouped(forms).items():
        cases[subject[0]].append(among(ranker.form_options(*subject), counts))
    return cases


def fit_language(lang: str, examples: Examples) -> Weights:
    """Fit the models of words first, since those of phrases take their parts of speech."""
    weights = Weights({}, suffix_edits(examples))
    analyser = Analyser(lang, weights)
    for cases_of in (word_cases, phrase_cases):
        weights.models.update({name: fit(x) for name, x in cases_of(analyser, examples).items()})
    return weights


def shared_cases(cases_of: Any, weights: Weights, lang: str, examples: Examples) -> Cases:
    """Return the cases of a sample of the examples, with only the language-independent features."""
    rng, words = random.Random(0), sorted(examples.words.items())
    sample = Examples(
        Counter(dict(rng.sample(words, min(SHARED_WORDS, len(words))))),
        Counter(),
        rng.sample(examples.phrases, min(SHARED_PHRASES, len(examples.phrases))),
    )

    def neutral(option: Option) -> Option:
        return [
            (x, [y for y in features if ":" not in y]) for x, features in option if ":" not in x
        ]

    return {
        name: [Case({key: neutral(x) for key, x in options.items()}, n) for options, n in own]
        for name, own in cases_of(Analyser(lang, weights), sample).items()
    }


def fit_shared(examples: Mapping[str, Examples], pool: ProcessPoolExecutor) -> Weights:
    weights = Weights({}, {})
    for cases_of in (word_cases, phrase_cases):
        parts = list(
            pool.map(partial(shared_cases, cases_of, weights), examples, examples.values())
        )
        for name in sorted({name for part in parts for name in part}):
            weights.models[name] = fit(list(chain.from_iterable(x.get(name, ()) for x in parts)))
    return weights


def split(examples: Examples) -> tuple[Examples, Examples]:
    """Hold out every tenth lemma, so that the test has only words that were not learnt."""

    def part(is_test: bool) -> Examples:
        def keeps(lemma: str) -> bool:
            return (zlib.crc32(lemma.encode()) % 10 == 0) == is_test

        return Examples(
            Counter({key: n for key, n in examples.words.items() if keeps(key[2])}),
            Counter({key: n for key, n in examples.genders.items() if keeps(key[0])}),
            [example for example in examples.phrases if keeps(example.lemma)],
        )

    return part(False), part(True)


def accuracy(lang: str, weights: Weights, test: Examples) -> list[float]:
    """Return the percentage of right parts of speech, lemmas and phrases."""
    analyser, hits = Analyser(lang, weights), ([], [], [])
    for form, pos, lemma in test.words:
        probabilities = analyser.pos(form)
        hits[0].append(
            probabilities[("NOUN", "ADJ", "VERB", "OTHER").index(pos)] == max(probabilities)
        )
        hits[1].extend([analyser.lemma(form, pos) == lemma] if pos != "OTHER" else [])
    ranker, lemmas = Ranker(analyser), lambda word: analyser.lemmas_as(word, "NOUN")
    for example in test.phrases:
        totals = Counter({example.phrase.forms: 0.0})
        for citation, probability in ranker.citations(example.phrase, lemmas, {}).items():
            totals[citation.forms] += probability
        hits[2].append(totals.most_common(1)[0][0] == example.cited)
    return [100 * sum(own) / len(own) for own in hits]


def judge(lang: str, examples: Examples, shared: Weights | None) -> list[float]:
    train, test = split(examples)
    own = accuracy(lang, fit_language(lang, train), test)
    return own + (accuracy(lang, shared, test) if shared else [])


def evaluate(examples: Mapping[str, Examples], pool: ProcessPoolExecutor) -> None:
    shared: dict[str, Weights] = {}
    for fold in (list(examples)[n::N_FOLDS] for n in range(N_FOLDS) if len(examples) > 2 * N_FOLDS):
        others = {lang: own for lang, own in examples.items() if lang not in fold}
        shared |= dict.fromkeys(fold, fit_shared(others, pool))
    print("| | Part of speech | Lemma | Phrase | The same, with the language left out |")
    rows = list(pool.map(judge, examples, examples.values(), map(shared.get, examples)))
    for name, row in zip([*examples, "mean"], [*rows, np.mean(rows, axis=0)], strict=True):
        print(f"| {name} |", " | ".join(f"{x:.1f}" for x in row), "|")


def save(lang: str, weights: Weights) -> None:
    data = srsly.msgpack.dumps(list(weights), use_single_float=True)
    (FOLDER / f"{lang}.msgpack.gz").write_bytes(gzip.compress(data, mtime=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", metavar="LANG", help=f"or {ANY_LANGUAGE}")
    parser.add_argument("--evaluate", action="store_true")
    args = parser.parse_args()
    if not (files := sources(args.data)):
        parser.error(f"{args.data} has no folder of treebanks")
    wanted = args.only or [*files, ANY_LANGUAGE]
    needed = [lang for lang in files if lang in wanted or ANY_LANGUAGE in wanted]
    with ProcessPoolExecutor() as pool:
        examples = dict(
            zip(needed, pool.map(examples_of, map(files.get, needed), needed), strict=True)
        )
        if args.evaluate:
            evaluate(examples, pool)
            return
        own = [lang for lang in needed if lang in wanted]
        for lang, weights in zip(
            own, pool.map(fit_language, own, map(examples.get, own)), strict=True
        ):
            save(lang, weights)
        if ANY_LANGUAGE in wanted:
            save(ANY_LANGUAGE, fit_shared(examples, pool))


if __name__ == "__main__":
    main()
