"""The scorer that `nlp.evaluate` uses for the aligners."""

from collections.abc import Iterable
from statistics import mean
from typing import Any

from spacy.training import Example

from ..alignment.views import Link, get_alignment
from ..reporting import TermalignError
from .metrics import Offsets, TermComparison, WordLinks, score_terms, score_words


def _cells(links: Iterable[Link]) -> set[tuple[int, int]]:
    return {(link.source.start_char, link.target.start_char) for link in links if link.target}


def _terms(links: Iterable[Link]) -> dict[Offsets, Offsets | None]:
    return {
        (link.source.start_char, link.source.end_char): (
            (link.target.start_char, link.target.end_char) if link.target else None
        )
        for link in links
    }


def score_alignment(examples: Iterable[Example]) -> dict[str, Any]:
    """Compare each predicted Doc's links with those that `set_alignment` gave the reference."""
    words, terms = [], []
    for example in examples:
        found, gold = get_alignment(example.predicted), get_alignment(example.reference)
        if gold is None:
            continue
        if found is None:
            raise TermalignError(
                "An example's predicted Doc has no translation to align. Make it with "
                "spacy_termalign.pair_docs(nlp, pairs)."
            )
        if links := gold.words:
            sure = _cells(link for link in links if link.exact)
            words.append(WordLinks(_cells(found.words), sure, _cells(links)))
        tokens = [(t.idx, t.idx + len(t)) for t in example.reference._.target if not t.is_space]
        terms.append(TermComparison(_terms(found.terms), _terms(gold.terms), tokens))
    scores = {**score_words(words), **score_terms(terms)}
    # spaCy would count a missing score as 0.
    known = [score for name in ("words_f", "terms_exact") if (score := scores[name]) is not None]
    return {**scores, "alignment_score": mean(known) if known else None}
