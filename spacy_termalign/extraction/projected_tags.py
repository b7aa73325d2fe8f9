"""What the analysed side, or a pipeline, tells about the words of the translation."""

from collections.abc import Set

import numpy as np

from ..corpus.side import Side
from ..corpus.vocabulary import Vocabulary, has_letter_or_digit
from ..lang.casing import has_inner_capital, normal_form
from ..lang.lemmas import Lemmas
from ..lang.lexicon import load_lexicon
from ..lang.text_words import TextWords
from ..lang.word_classes import WordClass, WordClasses
from ..numeric.arrays import Bools, of_next, of_previous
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


def learn_text_words(
    counts: CountTable[str], spellings: CountTable[str], side: Vocabulary
) -> TextWords:
    """Learn the classes, lemmas and letter case of a side's words from the summed `count_words`."""
    lexicon, given, genders = load_lexicon(side.lang), {}, {}
    words = zip(side.counts.tolist(), side.words, side.forms, strict=True)
    for _, word, form in sorted(row for row in words if row[1].tag in NOUN_TAGS):
        if word.lemma:  # the commonest analysis comes last
            lemma = normal_form(word.lemma, side.lang)
            # A lemmatiser that has no answer gives back the word.
            is_citation_form = not any(feature in word.morph for feature in _INFLECTED)
            if lemma.casefold() != form.casefold() or is_citation_form:
                given[form] = form if lemma.casefold() == form.casefold() else lemma
            genders[form] = word.morph.partition("Gender=")[2].partition("|")[0]
    lemmas = Lemmas(side.lang, lexicon, given)
    upper, lower = counts["upper_noun"].sum(), counts["lower_noun"].sum()
    capital_nouns = lexicon.capitalises_nouns or bool(upper > lower + _LEAST_EVIDENCE)
    capitals = counts.to_dict("upper_inside", "lower")

    def capital_share(form: str) -> float:
        inside, lower = capitals.get(form, (0, 0))
        return (inside + lemmas.is_capital_noun(form) / 2) / (inside + lower + 0.5)

    before, after = counts["before_head"], counts["after_head"]
    is_head_first = after.sum() > _HEAD_FIRST * (before + after).sum() and not side.is_tagged
    adjectives = counts["adjective"] + before * is_head_first
    counts = CountTable(counts.keys, counts.columns | {"adjective": adjectives})
    projected = {
        form: WordClass(*row)
        for form, row in counts.rows(*WordClass._fields)
        if any(row) and has_letter_or_digit(form)
    }
    stop_words = {form for form, word in zip(side.forms, side.words, strict=True) if word.is_stop}
    classes = WordClasses(projected, lemmas, stop_words, capital_share if capital_nouns else None)
    totals = {form: n for form, (n,) in counts.rows("count")}
    own = {text: n for text, (n,) in spellings.rows("own") if n}
    genders = {form: gender for form, gender in genders.items() if gender}
    return TextWords(
        side.lang, sorted(totals), lemmas, classes, genders, capital_nouns, totals, own
    )
