"""Languages that write nouns with a capital, as German does. That shows where a term ends."""

import numpy as np

from ..models.arrays import Bools
from ..models.corpus import Side, numbered
from ..models.shards import added_up, totals
from ..models.terms.phrases import NOUN_TAGS, Spans

_LEAST_EVIDENCE = 10
# A word that stands before a noun this often is an adjective.
_BEFORE_NOUN = 0.85
_MOST_TRIMMED = 3
# A term's first word may have these tags only in so small a share of its uses.
_OTHER_TAGS, _SELDOM = ("VERB", "ADP", "ADV"), 0.2


def _has_capital(side: Side) -> Bools:
    return np.array([word.text[0].isupper() for word in side.words], bool)[side.tokens.rows]


def capitalises_nouns(side: Side, terms: Spans, other: Side, found: Spans, opens: Bools) -> bool:
    """Whether sure translations of terms in lower case mostly end in a word with a capital."""
    last = found.ends - 1
    last = last[~_has_capital(side)[terms.ends - 1] & ~opens[last]]
    upper, seen = added_up(np.array([_has_capital(other)[last].sum(), len(last)])).tolist()
    return bool(2 * upper > seen + _LEAST_EVIDENCE)


def _is_plain_noun_phrase(side: Side, terms: Spans) -> Bools:
    """Not a label like "Protect Sheet" or "insert cells", whose translation may end in a verb."""
    forms = numbered(side.forms)
    is_other = np.array([word.tag in _OTHER_TAGS for word in side.words], bool)
    shares = np.bincount(forms, side.counts * is_other) / np.bincount(forms, side.counts)
    is_doubtful = (shares[forms] > _SELDOM)[side.tokens.rows[terms.starts]]
    is_doubtful &= ~side.tagged("ADJ")[terms.starts]
    is_title = np.array([word.text.istitle() for word in side.words], bool)[side.tokens.rows]
    is_label = Spans(terms.starts + 1, terms.ends).hold(is_title)
    return np.asarray(side.tagged(*NOUN_TAGS)[terms.ends - 1] & ~is_doubtful & ~is_label)


def end_at_noun(side: Side, terms: Spans, other: Side, found: Spans, opens: Bools) -> Spans:
    """Drop a verb from "Unix-Socket wird", and add the noun to "Cache für unversionierte".

    Words that `side` has too are left alone: they are code, or were never translated.
    """
    tokens, has_capital = other.tokens.rows, _has_capital(other)
    foreign = {form for form, n in zip(side.forms, side.counts, strict=True) if n > 1}
    is_native = [
        w.text.isalpha() and w.text.islower() and w.text not in foreign for w in other.words
    ]
    is_plain = np.array(is_native, bool)[tokens] & ~np.roll(other.joined, 1)
    precedes_noun = np.roll(has_capital & ~opens & ~other.is_first, -1) & other.spaces
    rates = totals(tokens[precedes_noun], len(other.words)) / other.counts
    is_adjective = ((rates > _BEFORE_NOUN) & ~other.is_filler)[tokens] & precedes_noun
    ends = found.ends.copy()
    open_ = np.flatnonzero((found.ends - found.starts > 1) & found.hold(has_capital))
    ends[open_] += (is_plain & is_adjective)[ends[open_] - 1]
    open_ = open_[_is_plain_noun_phrase(side, terms.where(open_))]
    for _ in range(_MOST_TRIMMED):
        open_ = open_[is_plain[ends[open_] - 1]]
        ends[open_] -= 1
    return Spans(found.starts, ends)
