"""Which candidates are likely to be terms, and where the list ends."""

import json

import numpy as np
import pytest
from logistic_fitting import fit_logistic, save

import spacy_termalign as termalign
from spacy_termalign.extraction import confidence, termhood
from spacy_termalign.extraction.entries import counted_votes
from spacy_termalign.extraction.scoring import contenders
from spacy_termalign.extraction.term_words import study_words
from spacy_termalign.extraction.votes import attestations_by_term
from spacy_termalign.glossary.selection import MIN_TERMHOOD
from spacy_termalign.jobs.running import aligned_corpus
from spacy_termalign.jobs.terms import find_terms
from spacy_termalign.numeric.logistic import Logistic

ADDED = [
    "Apply a large torque to the nut.",
    "Never use a large torque here.",
    "Replace the engine oil filter.",
    "An engine oil filter is cheap.",
    "Look at the oil filter, and wipe it.",
    "The guide was written by Robert Miller in spring.",
    "Ask Robert Miller, who knows it.",
    "It is due at the end of April.",
    "By the end of April the lawn grows.",
    "Bu çalışmada rüzgar türbini için kanat tasarımı yapılmıştır.",
    "Yatay eksenli türbin için verimli pal geometrisi bulunmuştur.",
]


@pytest.fixture(scope="module")
def chances(pairs):
    terms = find_terms([pair.source for pair in pairs] + ADDED, "en")
    return {term.text: term.termhood for term in reversed(terms)}


@pytest.mark.parametrize("term", ["robotic mower", "boundary wire", "blade", "oil filter"])
def test_the_terms_of_the_field_are_above_the_cut(chances, term):
    assert MIN_TERMHOOD < chances[term] < 1


@pytest.mark.parametrize("text", ["time", "large torque", "end of April", "Robert Miller", "için"])
def test_everyday_words_free_combinations_names_and_foreign_words_are_below_it(chances, text):
    assert 0 < chances[text] < MIN_TERMHOOD


def test_the_default_list_is_the_likely_part_of_the_whole(nlp, pairs):
    default, whole = (termalign.extract(nlp, pairs, keep_phrases=x) for x in (False, True))
    assert default.entries == [e for e in whole if e.termhood >= MIN_TERMHOOD and e.score >= 0.4]
    assert len(default) < len(whole)
    assert termalign.extract(nlp, pairs, past_the_cut=False) == default


def test_every_feature_has_a_weight_and_every_weight_a_feature(nlp, pairs):
    corpus, known = study_words(aligned_corpus(nlp, pairs), 0)
    chosen, [(votes, _)], speller = counted_votes(corpus, 0, known, lambda x: x.recurring(20))
    [terms] = chosen.groups
    number, term = next(x for x in terms.items() if x[1].text == "blade")
    [first, *_] = contenders(term, attestations_by_term(votes, terms)[number], speller)
    for module, features in ((termhood, term.features), (confidence, first.features)):
        assert json.loads(module.MODEL_FILE.read_text())["weights"].keys() == features.keys()


def test_fitting_finds_the_weights_that_made_the_labels(tmp_path):
    truth = Logistic(-1.0, {"a": 2.0, "b": -0.5})
    examples = [{"a": a, "b": b} for a, b in np.random.default_rng(0).normal(size=(200, 2))]
    labels = list(map(truth.probability, examples))
    save(fit_logistic(examples, labels, [1] * 200, shrinkage=1e-6), tmp_path / "model.json")
    assert Logistic.from_disk(tmp_path / "model.json") == truth
