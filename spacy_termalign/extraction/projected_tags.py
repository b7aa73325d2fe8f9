"""What the analysed side, or a pipeline, tells about the words of the translation."""

from collections.abc import Set
from functools import partial

import numpy as np

from ..corpus.partitions import Executor
from ..corpus.side import Side
from ..corpus.vocabulary import Vocabulary, numbered
from ..lang.casing import has_inner_capital, normal_form
from ..lang.endings import can_inflect
from ..lang.morphology.analyser import POS, Analyser, PosProbabilities, analyser_of
from ..lang.morphology.text_words import TextWords
from ..numeric.arrays import Bools, Doubles, batches, of_next, of_previous
from ..numeric.count_table import CountTable
from ..terms.links import TermLinks
from ..terms.phrases import NOUN_TAGS, hyphen_marks
from .positions import in_headings, openings

_OTHER_TAGS = "ADP", "ADV", "CCONJ", "DET", "PART", "PRON", "SCONJ"
# So many more nouns must have a capital than lack it, to show that all do.
_LEAST_EVIDENCE = 10
_NEARLY_ALWAYS = 0.8
_INFLECTED = "Number=Plur", "Case=Gen", "Case=Dat", "Case=Ins", "Case=Loc"
# Where this share of the modifying nouns follow their head, those that precede it are adjectives.
_HEAD_FIRST = 0.25
# For the words of each class, how their links are shared among the classes: a noun often translates
# a verb, and an adjective a noun.
_LINKED_TO = (
    (0.60, 0.12, 0.23, 0.05),
    (0.27, 0.58, 0.10, 0.05),
    (0.05, 0.05, 0.84, 0.06),
    (0.04, 0.08, 0.08, 0.80),
)
# The most links that count for a lemma, and for each of two endings, since their errors repeat.
_OWN_LINKS, _ENDING_LINKS, _ENDING_LINKS_WITHOUT_TREEBANK = 3, 0.5, 2.5
_LEAST_PRIOR = 0.003
_CAPITAL = 1000.0  # the odds of a noun, for a word with a capital where nouns have one
_STEM_LETTERS = 6  # that stand for the lemma of an unknown word
_FORMS_PER_TASK = 2000


def sure_adjectives(words: Vocabulary) -> set[str]:
    """Return the forms that are nearly always adjectives, unlike "front" or "plastic"."""
    return {form for form, share in words.tag_shares("ADJ").items() if share > _NEARLY_ALWAYS}


def _modifiers(links: TermLinks) -> dict[str, Bools]:
    """The tokens for the first noun of a compound, by whether they precede or follow its head's."""
    side, other, origins = links.side, links.other, links.origins
    is_noun = side.tagged(*NOUN_TAGS)
    is_modifier = np.append(is_noun & of_next(is_noun & ~side.is_first), False)[origins]
    is_modifier &= other.is_lower[other.tokens.rows]
    return {
        "before_head": is_modifier & (of_next(origins) == origins + 1),
        "after_head": is_modifier & (of_previous(origins) == origins + 1),
    }


def _classes_of(side: Side, adjectives: Set[str]) -> dict[str, Bools]:
    """For each class, the tokens whose translation is mostly of that class too."""
    is_noun, is_verb = side.tagged(*NOUN_TAGS), side.tagged("VERB", "AUX")
    before_noun = of_next((is_noun | hyphen_marks(side)) & ~side.is_first)
    is_finite = [not ("=Part" in word.morph or "=Ger" in word.morph) for word in side.words]
    is_participle = is_verb & ~np.array(is_finite, bool)[side.tokens.rows]
    is_attribute = is_participle & before_noun & of_previous(side.tagged("DET", "ADJ"))
    is_sure = np.array([form in adjectives for form in side.forms], bool)[side.tokens.rows]
    return {
        # The first part of a compound becomes an adjective as often as a noun.
        "noun": is_noun & ~before_noun,
        "adjective": (side.tagged("ADJ") & is_sure) | is_attribute,
        # An infinitive of purpose becomes a noun as often as a verb.
        "verb": is_verb & ~is_participle & ~of_previous(side.tagged("PART")),
        "other": side.tagged(*_OTHER_TAGS),
    }


def count_words(links: TermLinks, adjectives: Set[str]) -> tuple[CountTable[str], CountTable[str]]:
    """For each normal form of the other side, its word classes and its letter case.

    adjectives: The `sure_adjectives` of that side if it has tags, or else of the terms' side.

    The second table counts each spelling, where neither place nor source explains a capital.
    """
    side, other, origins = links.side, links.other, links.origins
    tokens, is_linked = other.tokens.rows, origins >= 0
    if other.is_tagged:
        classes = _classes_of(other, adjectives) | {"noun": other.tagged(*NOUN_TAGS)}
    else:
        projected = _classes_of(side, adjectives)
        classes = {name: np.append(x, False)[origins] for name, x in projected.items()}
        # Of "okno dialogowe", either word may have the link to "dialog", and the other none.
        is_loose = ~is_linked & ~other.is_filler[tokens]
        is_loose |= (
            is_linked & ~side.is_content[side.tokens.rows][origins] & ~other.is_filler[tokens]
        )
        shares_link = of_next(is_loose | (origins == of_previous(origins)))
        shares_link |= of_previous(is_loose | (origins == of_next(origins)))
        classes["noun"] &= ~shares_link
        # Lists of stop words hold nouns too, like "данных".
        classes["noun"] |= (
            other.is_filler[tokens] & np.append(side.tagged(*NOUN_TAGS), False)[origins]
        )
        # The link of a content word to "the" says nothing.
        classes["other"] &= other.is_filler[tokens] | np.append(side.tagged("ADV"), False)[origins]
        # Articles and prepositions often have nothing to be linked to.
        classes["other"] |= ~is_linked & other.is_filler[tokens] & side.is_tagged
    is_upper = np.array([word.text[0].isupper() for word in other.words], bool)[tokens]
    source_is_lower = side.is_lower[side.tokens.rows]
    is_inside = ~openings(other)
    is_free = is_inside & np.append(source_is_lower, False)[origins]
    cases = {
        "count": np.ones(len(tokens), bool),
        "lower": ~is_upper,
        "upper_inside": is_inside & is_upper,
        "upper_noun": is_free & is_upper & classes["noun"],
        "lower_noun": is_free & ~is_upper & classes["noun"],
    }
    is_acronym = np.array([has_inner_capital(word.text) for word in other.words], bool)[tokens]
    is_own = {"own": ((is_free | is_acronym) & ~in_headings(other)) | ~is_upper}
    return (
        CountTable.of(other.forms, tokens, classes | cases | _modifiers(links)),
        CountTable.of((word.text for word in other.words), tokens, is_own),
    )


def _analyse(analyser: Analyser, forms: list[str]) -> tuple[list[PosProbabilities], list[str]]:
    """Return the words' prior parts of speech, and a key that the forms of one lemma share."""
    lemmas = [
        analyser.known(form, True)
        or analyser.known(form, False)
        or (form[:_STEM_LETTERS] if can_inflect(form) else form)
        for form in forms
    ]
    return list(map(analyser.pos, forms)), lemmas


def _link_evidence(
    links: Doubles, forms: list[str], lemmas: list[str], has_treebank: bool
) -> Doubles:
    """Return the log likelihood (words, classes) of the classes that the words are linked to.

    One link often misleads, since a noun may translate a verb (Yarowsky and Ngai, 2001). So links
    are pooled over the forms of a lemma, and over the words with the same ending.
    """

    def pooled(keys: list[str], counts: Doubles, most: float) -> Doubles:
        sums = np.zeros_like(counts)
        np.add.at(sums, numbers := numbered(keys), counts)
        totals = sums.sum(axis=1, keepdims=True)
        return np.asarray((sums * most / np.maximum(totals, most))[numbers])

    # The lemma of a verb may have verbal nouns too, which differ in the letter after it.
    families = [f"{x}\t{form[len(x) : len(x) + 1]}" for form, x in zip(forms, lemmas, strict=True)]
    shares = links / links.sum(axis=1, keepdims=True).clip(min=1)
    weight = _ENDING_LINKS if has_treebank else _ENDING_LINKS_WITHOUT_TREEBANK
    endings = sum(pooled([form[-n:] for form in forms], shares, weight) for n in (2, 3))
    return np.asarray((pooled(families, links, _OWN_LINKS) + endings) @ np.log(_LINKED_TO).T)


def _tagged_lemmas(side: Vocabulary) -> dict[str, str]:
    """Return the commonest lemma that a pipeline has given to each noun."""
    lemmas, words = {}, zip(side.counts.tolist(), side.words, side.forms, strict=True)
    for _, word, form in sorted(row for row in words if row[1].tag in NOUN_TAGS and row[1].lemma):
        lemma = normal_form(word.lemma, side.lang)
        if lemma.casefold() != form.casefold():
            lemmas[form] = lemma
        elif not any(feature in word.morph for feature in _INFLECTED):
            lemmas[form] = form  # a lemmatizer that has no answer gives back the word too
    return lemmas


def learn_text_words(
    counts: CountTable[str], spellings: CountTable[str], side: Vocabulary, executor: Executor
) -> tuple[TextWords, list[str]]:
    """Join the analyser's priors with the summed `count_words`, in a pass over the vocabulary.

    Also returns a key for each word's lemma.
    """
    analyser, forms = analyser_of(side.lang), list(counts.keys)
    parts = [forms[some] for some in batches(len(forms), _FORMS_PER_TASK)] or [[]]
    priors, lemmas = executor.partition(parts).add_up(partial(_analyse, analyser))
    upper, lower = counts["upper_noun"].sum(), counts["lower_noun"].sum()
    capital_nouns = analyser.lexicon.capitalises_nouns or bool(upper > lower + _LEAST_EVIDENCE)
    before, after = counts["before_head"], counts["after_head"]
    links = np.column_stack([counts[name] for name in PosProbabilities._fields]).astype(float)
    if after.sum() > _HEAD_FIRST * (before + after).sum() and not side.is_tagged:
        links[:, 1] += before
    odds = np.reshape(priors, (-1, len(POS))) + _LEAST_PRIOR
    odds *= np.exp(_link_evidence(links, forms, lemmas, bool(analyser.weights.edits)))
    if capital_nouns:
        inside, plain = counts["upper_inside"], counts["lower"]
        odds[:, 0] *= _CAPITAL ** ((inside - plain) / (inside + plain + 0.5))
    posteriors = map(PosProbabilities._make, (odds / odds.sum(axis=1, keepdims=True)).tolist())
    words = TextWords(
        analyser,
        capital_nouns,
        dict(zip(forms, counts["count"].tolist(), strict=True)),
        {text: n for text, (n,) in spellings.rows("own") if n},
        _tagged_lemmas(side),
        dict(zip(forms, posteriors, strict=True)),
    )
    return words, lemmas
