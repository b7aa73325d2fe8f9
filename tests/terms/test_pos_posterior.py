"""Each factor of the posterior, on tokens that are written as word/TAG."""

from dataclasses import replace

import numpy as np
import pytest

from spacy_termalign.corpus.side import Side
from spacy_termalign.corpus.vocabulary import Word, string_ids
from spacy_termalign.numeric.counts import Counts
from spacy_termalign.terms.parts_of_speech import CLASSES, pos_posterior, retagged


def side_of(text, lang="en"):
    side = Side.from_words(lang, [text.split()])
    return replace(side, words=[Word(*word.text.split("/")) for word in side.words])


def tags(side):
    return [side.words[n].tag for n in side.tokens.rows]


@pytest.mark.parametrize(
    ("text", "tag"),
    [
        ("for/ADP commit/VERB", "NOUN"),
        ("must/AUX file/NOUN", "VERB"),
        ("the/DET gear/NOUN housing/VERB", "NOUN"),
        ("bad/ADJ thermostat/ADJ", "NOUN"),  # WordNet has no such adjective
        ("then/ADV print/VERB", "VERB"),
        ("then/ADV print/NOUN", "NOUN"),
        ("the/DET very/ADV", "ADV"),
    ],
)
def test_context_and_prior_correct_a_tag_only_where_they_outweigh_it(text, tag):
    assert tags(retagged(side_of(text)))[-1] == tag


def test_the_whole_text_decides_a_doubtful_token_but_not_a_clear_one():
    counts = Counts.of(string_ids(["merge"]), np.array([(20, 2, 0)], [(x, float) for x in CLASSES]))
    assert tags(retagged(side_of("parse/VERB merge/VERB"), counts))[-1] == "NOUN"
    assert tags(retagged(side_of("must/AUX merge/VERB"), counts))[-1] == "VERB"


@pytest.mark.parametrize(("translation", "tag"), [((1, 0, 0), "NOUN"), ((0, 1, 0), "VERB")])
def test_the_translation_decides_a_lone_word(translation, tag):
    [posterior] = pos_posterior(side_of("Search/NOUN"), None, np.array(translation, float))
    assert CLASSES[posterior.argmax()] == tag
    assert posterior.sum() == pytest.approx(1)


def test_other_languages_take_their_prior_from_the_analyser():
    posterior = pos_posterior(side_of("Leitung/X löschen/X", "de"))
    assert [CLASSES[n] for n in posterior.argmax(axis=1)] == ["NOUN", "VERB"]


def test_a_side_may_be_empty():
    assert tags(retagged(side_of(""))) == []
