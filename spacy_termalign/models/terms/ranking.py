"""Termhood: the C-value of Frantzi, Ananiadou and Mima, times frequency against general language.

The C-value discounts a phrase that occurs mostly as part of a longer one. The second factor
discounts one whose words are no more frequent here than anywhere. Further factors discount what
is a noun phrase and still seldom a term.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from ..arrays import Bools, Doubles, Longs
from ..corpus import Side, numbered
from ..shards import totals
from .phrases import NOUN_TAGS, Key, Spans

# The probability in general language of a word too rare to be listed.
_RARE = 1e-6
# That of an everyday word: about the commonest 1,500.
_COMMON = 5e-5
# Frequency says little by itself: the commonest phrases of a text are seldom its terms.
_FREQUENCY_POWER = 0.4
# For names, "N of N", symbols of a letter or two, and words that are verbs nearly everywhere.
_UNLIKELY = 0.3
# For nouns that only relate others, as in "in accordance with" or "the implementation of",
# for everyday words, and for phrases that start with an everyday adjective: "current document".
_RELATIONAL = 0.5
# The C-value's weight for length, which stops growing: long phrases are mostly descriptions.
_PHRASE = 2.0


def c_values(counts: Mapping[Key, int]) -> dict[Key, float]:
    """Each term's count, less that of the commonest longer term that holds it.

    The original takes the mean, by which one rare longer term saves a fragment of a common one.
    """
    longer: dict[Key, int] = {}
    for key, count in counts.items():
        size = len(key)
        for part in (key[a:b] for a in range(size) for b in range(a + 1, size + 1) if b - a < size):
            longer[part] = max(count, longer.get(part, 0))
    return {key: max(count - longer.get(key, 0), 0) for key, count in counts.items()}


def word_specificity(side: Side, keys: list[str], general: Mapping[str, float]) -> dict[str, float]:
    """For each word key, the log of how many times more frequent it is here than in general."""
    here: Counter[str] = Counter()
    forms: defaultdict[str, set[str]] = defaultdict(set)
    for key, form, count in zip(keys, side.forms, side.counts.tolist(), strict=True):
        here[key] += count
        forms[key].update((form, key))
    total = int(side.counts.sum())
    return {
        key: math.log1p(count / total / (math.fsum(general.get(f, 0) for f in forms[key]) + _RARE))
        for key, count in here.items()
    }


def _mostly_verbs(side: Side) -> Bools:
    """Tokens whose word is a verb four times in five, like "specifies"; participles aside."""
    forms = numbered(side.forms)
    is_verb = np.array([word.tag == "VERB" for word in side.words], bool)
    shares = np.bincount(forms, side.counts * is_verb) / np.bincount(forms, side.counts)
    is_participle = np.array([form.endswith(("ed", "ing")) for form in side.forms], bool)
    return np.asarray(((shares[forms] > 0.8) & ~is_participle)[side.tokens.rows])


def usage_factors(
    side: Side,
    spans: Spans,
    numbers: Longs,
    counts: Longs,
    opens: Bools,
    general: Mapping[str, float],
) -> Doubles:
    """For each term, the discount for how it is used. Span k is a use of term numbers[k]."""

    def share(uses: Bools) -> Doubles:
        return np.asarray(totals(numbers[uses], len(counts)) / counts)

    lower = {word.text for word in side.words}
    is_capital = np.array([word.text[0].isupper() for word in side.words], bool)
    is_name = is_capital & np.array([form not in lower for form in side.forms], bool)
    names = share(spans.hold(is_capital[side.tokens.rows] & ~opens))
    names = (names + share(spans.hold(is_name[side.tokens.rows]))) / 2
    is_common = np.array([general.get(form, 0) > _COMMON for form in side.forms], bool)
    everyday = is_common[side.tokens.rows[spans.starts]]
    everyday = share(
        everyday & (side.tagged("ADJ")[spans.starts] | (spans.ends - spans.starts == 1))
    )
    is_verb = _mostly_verbs(side)[spans.starts]
    is_noun = side.tagged(*NOUN_TAGS, "")[spans.ends - 1]
    # "Severe acute" and "underlying health" always go on to another noun.
    is_cut_off = share(spans.precede(side, side.tagged(*NOUN_TAGS))) > 0.9
    relational = share(spans.precede(side, side.tagged("ADP")))
    return np.asarray(
        _UNLIKELY ** (names + is_cut_off + share(is_verb | ~is_noun))
        * _RELATIONAL ** (relational + everyday)
    )


def termhood(
    keys: Sequence[Key], counts: Sequence[int], specificity: Mapping[str, float], usage: Doubles
) -> list[float]:
    nested = c_values(dict(zip(keys, counts, strict=True)))
    values = []
    for key, factor in zip(keys, usage.tolist(), strict=True):
        words = [word for word in key if word != "of"] or key
        weights = [specificity.get(word, 0) for word in words]
        factor *= _PHRASE if len(words) > 1 else 1
        factor *= _UNLIKELY if len(words) < len(key) else 1
        factor *= _UNLIKELY if any(len(word) < 3 and word.isascii() for word in words) else 1
        specific = (2 * max(weights) + min(weights)) / 3
        values.append((1 + nested[key]) ** _FREQUENCY_POWER * specific * factor)
    return values
