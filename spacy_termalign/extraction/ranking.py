"""Termhood: how likely a noun phrase is to be a term of the field.

It grows with how much more frequent the phrase's words are here than in general language, and with
its C-value (Frantzi, Ananiadou and Mima, 2000), which discounts a phrase that mostly stands inside
a longer one. Further factors discount what is a noun phrase and still seldom a term.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple

import numpy as np

from ..corpus.side import Side
from ..corpus.vocabulary import Vocabulary
from ..lang import english
from ..lang.codes import is_english
from ..lang.frequencies import general_frequencies
from ..lang.grammar import grammar_of
from ..lang.lexicon import load_lexicon
from ..numeric.arrays import Bools, Doubles
from ..terms.phrases import NOUN_TAGS, Key, Spans, word_keys
from .positions import beside_nouns, head_tokens, openings

# The probability in general language of a word too rare to be listed.
_RARE = 1e-6
# Frequency says little by itself: the commonest phrases of a text are seldom its terms.
_FREQUENCY_POWER = 0.2
_FAMILY_POWER = 0.2  # for the number of longer terms that its words are part of
# For a term of several words, and for the name of an activity, like "money laundering".
_PHRASE, _ACTIVITY = 1.5, 1.8
# The discounts for a weak sign against a term, and for a strong one.
_LESS_LIKELY, _UNLIKELY = 0.3, 0.15
# So many weak signs are a link, as in "degree of freedom", and a joiner, as in "base de données".
_LINKED, _JOINED = 1.5, 0.4
_MOSTLY, _ALWAYS = 0.75, 0.9  # of a term's uses
# A general word is this text's own if it is so many times more frequent here, and a general
# modifier forms a fixed phrase if that is so frequent.
_OWN_WORD, _FIXED_PHRASE = 10, 4
_LONGEST_LABEL = 3  # more nouns with capitals are a heading or a list


class Usage(NamedTuple):
    """The share of a term's occurrences that are of each kind."""

    label: float  # with a capital inside a sentence
    name: float  # with a word that the text never has in lower case
    run_on: float  # with a capital after a plural or a plain noun: "Disc brakes Drum brakes"
    verbal: float
    before_noun: float
    with_object: float  # ending in a verb form that an object follows: "error reading the file"
    modified: float  # after another noun
    relational: float  # before "of"


class Rank(NamedTuple):
    """is_phrase: Whether it is a free combination, a fragment or an everyday word.

    is_nested: Whether it only ever stands inside one and the same longer term.
    """

    termhood: float
    is_phrase: bool
    is_nested: bool


def c_values(counts: Mapping[Key, int]) -> dict[Key, float]:
    """Each term's count, less that of the commonest longer term that holds it.

    The original takes the mean, by which one rare longer term saves a fragment of a common one.
    """
    longer = dict.fromkeys(counts, 0)
    for key, count in counts.items():
        size = len(key)
        for part in (key[a:b] for a in range(size) for b in range(a + 1, size + 1) if b - a < size):
            if longer.get(part, count) < count:
                longer[part] = count
    return {key: max(count - longer[key], 0) for key, count in counts.items()}


class WordUse(NamedTuple):
    """What the whole text shows about its normal forms. A share that is 0 is left out."""

    in_lower_case: Set[str]
    verb_shares: Mapping[str, float]
    modifier_shares: Mapping[str, float]  # of adjectives and adverbs

    @classmethod
    def of(cls, words: Vocabulary) -> "WordUse":
        in_lower_case = {word.text for word in words.words}.intersection(words.forms)
        return cls(in_lower_case, words.tag_shares("VERB"), words.tag_shares("ADJ", "ADV"))


def _doubt_of_nouns(side: Side, spans: Spans, use: WordUse) -> Doubles:
    """From 0 to 1, whether a tagger has taken "horse moves" or "specifies" for a noun phrase."""
    grammar = grammar_of(side.lang)
    is_participle = np.array([form.endswith(grammar.participles) for form in side.forms], bool)
    as_verb = side.look_up(use.verb_shares) * ~is_participle
    as_other = as_verb + side.look_up(use.modifier_shares)
    if is_english(side.lang):
        as_other = np.maximum(as_other, [english.is_never_noun(form) for form in side.forms])
    first, last = side.tokens.rows[spans.starts], side.tokens.rows[spans.ends - 1]
    head = last if grammar.is_head_last else side.tokens.rows[head_tokens(side, spans)]
    doubt = np.maximum(as_verb[first], as_other[head])
    if is_english(side.lang):
        # A plural after a noun may be that noun's verb, and one with an object mostly is.
        may_agree = np.array([english.may_be_third_person(form) for form in side.forms], bool)
        has_subject = Spans(spans.ends - 1, spans.ends).follow(side, side.tagged(*NOUN_TAGS))
        has_object = spans.precede(side, side.tagged("DET", "PRON", "ADJ", *NOUN_TAGS))
        doubt = np.maximum(doubt, may_agree[last] & has_subject & has_object)
    return np.asarray(doubt)


def count_usage(side: Side, spans: Spans, use: WordUse) -> dict[str, Bools | Doubles]:
    """For each field of `Usage`, the occurrences that are of that kind."""
    tokens, grammar = side.tokens.rows, grammar_of(side.lang)
    is_title = np.array([word.text.istitle() and len(word.text) > 1 for word in side.words], bool)
    if not is_english(side.lang) and load_lexicon(side.lang).capitalises_nouns:
        is_title[:] = False  # a capital is no sign of a name or a label
    has_lower = np.array([form in use.in_lower_case for form in side.forms], bool)
    is_lower_noun = np.array([w.text.islower() and w.tag == "NOUN" for w in side.words], bool)
    is_plural = np.array(
        ["Number=Plur" in w.morph and is_english(side.lang) for w in side.words], bool
    )
    starts_anew = (is_title & has_lower)[tokens] & np.roll((is_lower_noun | is_plural)[tokens], 1)
    is_gerund = np.array([f.endswith(grammar.activities) for f in side.forms], bool)
    is_quote = np.array([form[0] in "'\"`‘“%{<" for form in side.forms], bool)[tokens]
    opens_object = side.tagged(*NOUN_TAGS, "DET", "ADJ", "X", "SYM") | (
        is_quote & np.roll(side.spaces, 1)
    )
    is_link = np.array([form in grammar.links for form in side.forms], bool)
    # "Texte inséré dans le champ" starts a clause, whereas "texte masqué" is a term.
    is_participle = np.array(["VerbForm=Part" in word.morph for word in side.words], bool)
    is_participle &= grammar.is_head_first
    last = tokens[spans.ends - 1]
    follows_noun, precedes_noun = beside_nouns(side, spans)
    return {
        "label": spans.hold(is_title[tokens] & ~openings(side)),
        "name": spans.hold((is_title & ~has_lower)[tokens]),
        "run_on": Spans(spans.starts + 1, spans.ends).hold(starts_anew),
        "verbal": _doubt_of_nouns(side, spans, use),
        "before_noun": spans.precede(side, side.tagged(*NOUN_TAGS))
        if grammar.is_head_last
        else precedes_noun,
        "with_object": (is_gerund[last] & spans.precede(side, opens_object))
        | (is_participle[last] & spans.precede(side, side.tagged("ADP", "DET", "ADV"))),
        "modified": follows_noun,
        "relational": spans.precede(side, is_link[tokens]),
    }


class Ranker:
    """counts: Those of all terms, however rare."""

    def __init__(self, counts: Mapping[Key, int], side: Vocabulary, bases: dict[str, str]) -> None:
        self._counts, self._c_values = counts, c_values(counts)
        self._general, frequencies = grammar_of(side.lang), general_frequencies(side.lang)
        self._uses: Counter[str] = Counter()
        forms: defaultdict[str, set[str]] = defaultdict(set)
        for key, form, n in zip(
            word_keys(side, bases), side.forms, side.counts.tolist(), strict=True
        ):
            self._uses[key] += n
            forms[key].update((form, key))
        total = self._uses.total()
        # How many times more frequent each word is here than in general.
        self._excess = {
            key: count / total / (math.fsum(map(frequencies.of, forms[key])) + _RARE)
            for key, count in self._uses.items()
        }
        self._families = Counter(
            word for key in counts if len(key) > 1 for word in (key[0], key[-1])
        )

    def _merit(self, key: Key, words: Sequence[str]) -> float:
        count = self._counts[key]
        weights = [math.log1p(self._excess.get(word, 0)) for word in words]
        merit = (2 * max(weights) + min(weights)) / 3
        merit *= (count * (1 + self._c_values[key])) ** _FREQUENCY_POWER
        merit *= math.prod(1 + self._families[word] for word in words) ** (
            _FAMILY_POWER / len(words)
        )
        merit *= _ACTIVITY if words[-1].endswith(self._general.activities) else 1
        return float(merit * (_PHRASE if len(words) > 1 else 1))

    def rank(self, key: Key, usage: Usage, is_acronym: bool) -> Rank:
        general = self._general
        joined = [word for word in key if word not in general.joiners]
        words = [word for word in joined if word not in general.links] or list(key)
        is_linked = len(words) < len(joined)
        n_everyday = sum(word in general.everyday_nouns for word in words)
        n_general = n_everyday + sum(word in general.general_nouns for word in words)
        described = words[:1] if general.is_head_last else words
        is_described = len(words) > 1 and not general.modifiers.isdisjoint(described)
        is_vague = not general.vague.isdisjoint(words)
        is_symbol = not is_acronym and any(len(word) < 3 and word.isascii() for word in words)
        # "Severe acute" and "underlying health" always go on to another noun.
        is_cut_off = usage.before_noun > _ALWAYS
        weak = (
            n_general
            + is_symbol
            + is_cut_off
            + usage.modified
            + usage.with_object
            + usage.relational
        )
        weak += (
            (n_general == len(words) == 1)
            + _LINKED * is_linked
            + _JOINED * (len(joined) < len(key))
        )
        strong = (
            is_described
            + is_vague
            + usage.verbal
            + usage.run_on
            + (3 * usage.name + usage.label) / 4
        )
        termhood = self._merit(key, words) * _LESS_LIKELY**weak * _UNLIKELY**strong
        is_free = (n_everyday > 0 and n_general == len(words)) or is_described or is_linked
        is_free = is_free and not usage.label and not self._is_firm(key, words)
        is_fragment = usage.verbal > _ALWAYS or (usage.verbal > _MOSTLY and not usage.label)
        # "Vernier" is only ever the start of "vernier caliper".
        is_fragment |= (
            is_cut_off
            and len(words) == 1
            and not self._c_values[key]
            and not (is_acronym or usage.label)
        )
        is_fragment |= usage.with_object > _MOSTLY and not usage.label
        is_list = usage.run_on > _ALWAYS or (len(words) > _LONGEST_LABEL and usage.label > _ALWAYS)
        return Rank(
            termhood, is_free or is_vague or is_fragment or is_list, not self._c_values[key]
        )

    def _is_firm(self, key: Key, words: Sequence[str]) -> bool:
        """Whether general words are the text's own: one by frequency, several by their bond."""
        if len(words) == 1:
            return self._excess.get(words[0], 0) > _OWN_WORD
        count = self._counts[key]
        return count >= _FIXED_PHRASE or all(2 * count > self._uses[word] for word in words)
