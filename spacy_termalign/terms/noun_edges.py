"""Where nouns have a capital, as in German, the translation of a noun phrase ends in one."""

import numpy as np

from ..corpus.side import Side
from ..lang.casing import starts_with_capital
from ..numeric.arrays import Bools, of_previous
from .links import TermLinks
from .phrases import NOUN_TAGS, Spans

_MOST_TRIMMED = 3


def _is_plain_noun_phrase(side: Side, terms: Spans) -> Bools:
    """Not a label like "Protect Sheet" or "insert cells", whose translation may end in a verb."""
    is_title = side.is_title[side.tokens.rows]
    is_label = Spans(terms.starts + 1, terms.ends).hold(is_title)
    has_verb = side.tagged("VERB", "ADP", "ADV")[terms.starts]
    has_verb &= ~side.ending_in("ed", "ing")[terms.starts]
    return np.asarray(side.tagged(*NOUN_TAGS)[terms.ends - 1] & ~has_verb & ~is_label)


def end_at_nouns(links: TermLinks) -> TermLinks:
    """Drop the verb from "Nebenwirkungen haben", and add the noun to "Cache für unversionierte".

    Words that were only copied are left alone: they are code, or were never translated.
    """
    side, other, (starts, ends) = links.side, links.other, links.spans
    tokens = other.tokens.rows
    has_capital = other.test_texts(starts_with_capital)[tokens]
    is_lower = (other.test_texts(str.isalpha) & other.is_lower)[tokens]
    is_plain = is_lower & ~of_previous(other.joined)
    open_ = np.flatnonzero(links.spans.hold(has_capital) & _is_plain_noun_phrase(side, links.terms))
    last, terms = ends[open_] - 1, links.terms.where(open_)
    is_own = (terms.starts <= links.origins[last]) & (links.origins[last] < terms.ends)
    is_loose_noun = has_capital & (links.origins < 0)
    lacks_noun = links.spans.where(open_).precede(other, is_loose_noun) & other.spaces[last]
    ends[open_] += is_plain[last] & ~other.is_filler[tokens[last]] & is_own & lacks_noun
    for _ in range(_MOST_TRIMMED):
        open_ = open_[is_plain[ends[open_] - 1]]
        origins = links.origins[ends[open_] - 1]
        ours, theirs = side.tokens.rows[origins].tolist(), tokens[ends[open_] - 1].tolist()
        is_copy = [side.forms[a] == other.forms[b] for a, b in zip(ours, theirs, strict=True)]
        open_ = open_[~(np.array(is_copy, bool) & (origins >= 0))]
        ends[open_] -= 1
    return links.moved(Spans(starts, ends))
