"""What the words beside a translation say about its gender."""

import numpy as np

from ..corpus.side import Side
from ..corpus.vocabulary import WordTypes, per_word
from ..lang.genders import GENDERS, gender_signs
from ..lang.grammar import grammar_of
from ..lang.phrases import HYPHENS
from ..numeric.arrays import Bools, Doubles
from ..terms.phrases import Spans
from .word_kinds import WordKinds

_LIKELY = 0.5
_MOST_ADJECTIVES = 2  # between an article and its noun


@per_word
def _objections(words: WordTypes) -> Doubles:
    return np.array(list(map(gender_signs(words.lang).of_article, words.forms)))


@per_word
def _hides_gender(words: WordTypes) -> Bools:
    starts = grammar_of(words.lang).hides_gender
    return np.array([form.startswith(starts) for form in words.forms], bool)


def objections_before(side: Side, spans: Spans, kinds: WordKinds) -> Doubles:
    """(spans, genders): how far the article before each span rules out each gender."""
    found = np.zeros((len(spans.starts), len(GENDERS)))
    if not (gender_signs(side.lang) and len(words := side.tokens.rows)):
        return found
    articles, is_trusted = _objections(side), ~_hides_gender(side)
    is_adjective = (kinds.classes[:, 2] > _LIKELY) & ~articles.any(axis=1)
    places = spans.starts.clip(max=len(words) - 1)
    is_open = np.ones(len(places), bool)
    if grammar_of(side.lang).is_head_last:  # a noun that follows would be the head
        is_open &= ~spans.precede(side, kinds.is_noun[words] | side.having_form(HYPHENS))
    for _ in range(1 + _MOST_ADJECTIVES):
        is_open &= ~side.is_first[places]
        before = words[places - 1]
        found += articles[before] * (is_open & is_trusted[words[places]])[:, None]
        is_open &= is_adjective[before]
        places = (places - 1).clip(0)
    return found
