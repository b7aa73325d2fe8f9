"""What the analysed side, or a pipeline, tells about the words of the translation."""

from collections.abc import Set
from functools import partial

import numpy as np

from ..corpus.partitions import Executor
from ..corpus.side import Side
from ..corpus.vocabulary import Vocabulary, numbered, string_ids
from ..lang.casing import has_inner_capital, normal_form, starts_with_capital
from ..lang.endings import can_inflect
from ..lang.morphology.analyser import Analyser, PosProbabilities, analyser_of
from ..lang.morphology.text_words import TextWords
from ..numeric.arrays import Bools, Doubles, batches, of_next, of_previous
from ..numeric.counts import Counts
from ..terms.links import TermLinks
from ..terms.phrases import NOUN_TAGS, hyphen_marks
from .positions import in_headings, openings
from .word_kinds import WordKinds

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


def sure_adjectives(words: Vocabulary) -> frozenset[str]:
    """Return the forms that are nearly always adjectives, unlike "front" or "plastic"."""
    return frozenset(x for x, share in words.tag_shares("ADJ").items() if share > _NEARLY_ALWAYS)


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
    is_participle = is_verb & side.has_feature("=Part", "=Ger")[side.tokens.rows]
    is_attribute = is_participle & before_noun & of_previous(side.tagged("DET", "ADJ"))
    return {
        # The first part of a compound becomes an adjective as often as a noun.
        "noun": is_noun & ~before_noun,
        "adjective": (side.tagged("ADJ") & side.having_form(adjectives)) | is_attribute,
        # An infinitive of purpose becomes a noun as often as a verb.
        "verb": is_verb & ~is_participle & ~of_previous(side.tagged("PART")),
        "other": side.tagged(*_OTHER_TAGS),
    }


def count_words(links: TermLinks, adjectives: Set[str]) -> tuple[Counts, Counts]:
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
    is_upper = other.test_texts(starts_with_capital)[tokens]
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
    is_acronym = other.test_texts(has_inner_capital)[tokens]
    is_own = ((is_free | is_acronym) & ~in_headings(other)) | ~is_upper
    return (
        Counts.of_columns(other.form_ids, tokens, classes | cases | _modifiers(links)),
        Counts.of(other.text_ids, np.bincount(tokens[is_own], minlength=len(other.words))),
    )


def _analyse(analyser: Analyser, forms: list[str]) -> tuple[list[Doubles], list[str]]:
    """Return the words' prior parts of speech, and a key that the forms of one lemma share."""
    lemmas = [
        analyser.known(form, True)
        or analyser.known(form, False)
        or (form[:_STEM_LETTERS] if can_inflect(form) else form)
        for form in forms
    ]
    return [analyser.priors(forms)], lemmas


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
    lemmas = {}
    for word, form in (row for row in side.by_frequency(*NOUN_TAGS) if row[0].lemma):
        lemma = normal_form(word.lemma, side.lang)
        if lemma.casefold() != form.casefold():
            lemmas[form] = lemma
        elif not any(feature in word.morph for feature in _INFLECTED):
            lemmas[form] = form  # a lemmatizer that has no answer gives back the word too
    return lemmas


def learn_text_words(
    by_form: Counts, spellings: Counts, side: Vocabulary, executor: Executor
) -> tuple[TextWords, WordKinds]:
    """Join the analyser's priors with the summed `count_words`, in a pass over the vocabulary."""
    analyser, forms = analyser_of(side.lang), sorted(set(side.forms))
    counts = by_form.get(string_ids(forms))
    parts = [forms[some] for some in batches(len(forms), _FORMS_PER_TASK)] or [[]]
    priors, lemmas = executor.partition(parts).add_up(partial(_analyse, analyser))
    upper, lower = counts["upper_noun"].sum(), counts["lower_noun"].sum()
    capital_nouns = analyser.lexicon.capitalises_nouns or bool(upper > lower + _LEAST_EVIDENCE)
    before, after = counts["before_head"], counts["after_head"]
    links = np.column_stack([counts[name] for name in PosProbabilities._fields]).astype(float)
    if after.sum() > _HEAD_FIRST * (before + after).sum() and not side.is_tagged:
        links[:, 1] += before
    odds = np.concatenate(priors) + _LEAST_PRIOR
    odds *= np.exp(_link_evidence(links, forms, lemmas, bool(analyser.weights.edits)))
    if capital_nouns:
        inside, plain = counts["upper_inside"], counts["lower"]
        odds[:, 0] *= _CAPITAL ** ((inside - plain) / (inside + plain + 0.5))
    odds /= odds.sum(axis=1, keepdims=True)
    rows, own_case = {form: row for row, form in enumerate(forms)}, side.by_text(spellings)
    words = TextWords(
        analyser, capital_nouns, rows, counts["count"].copy(), own_case, _tagged_lemmas(side), odds
    )
    places = np.fromiter(map(rows.__getitem__, side.forms), np.int64)
    return words, WordKinds.build(side, odds[places], numbered(lemmas)[places])
