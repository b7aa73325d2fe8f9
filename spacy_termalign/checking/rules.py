"""From termbases to rules: for each source term, the translations that it may and may not have."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..glossary.records import PartOfSpeech, word_class
from ..glossary.termbase import ListedTerm, ListedTermbase, synonyms_in
from ..lang import english
from ..lang.casing import has_inner_capital, normal_form
from ..lang.codes import is_english
from ..lang.grammar import grammar_of
from ..lang.morphology.analyser import Analyser, analyser_of

# "bolt (fastener)" is found as "bolt".
_REMARK = re.compile(r"\s+\([^()]*\)$")
_LOOSE_SEPARATOR = re.compile(r"\s*/\s*|,\s+|[、，]")
_LONGEST_ACRONYM = 4


class ListedTranslation(NamedTuple):
    """A translation that a rule allows or forbids.

    word_class: That of the source term which it translates: NOUN, VERB or ADJ.
    keeps_case: Whether it only matches with the capitals that are listed.
    """

    text: str
    word_class: PartOfSpeech = "NOUN"
    keeps_case: bool = False


class Rule(NamedTuple):
    """What is required of a source term. Entries that spell it alike make one rule.

    text: The term as it is listed, or "" for words that are forbidden whatever the source says.
    allowed: The preferred translation comes first.
    keeps_case: Whether the term is only found with its capitals, as a name is.
    """

    text: str
    allowed: tuple[ListedTranslation, ...]
    forbidden: tuple[ListedTranslation, ...] = ()
    keeps_case: bool = False

    @property
    def word_classes(self) -> set[PartOfSpeech]:
        return {translation.word_class for translation in self.allowed or self.forbidden}


def without_remark(text: str) -> str:
    return _REMARK.sub("", text)


def _alternatives(text: str, other: str) -> list[str]:
    """Split "map/directory" into its alternatives, but not "TCP/IP".

    Nor is a text split at a slash or a comma if `other`, its counterpart, has one too.
    """
    if (listed := synonyms_in(text))[1:]:
        return [part.strip() for part in listed]
    parts = _LOOSE_SEPARATOR.split(without_remark(text))
    are_words = all(
        part[:1].isalpha()
        and part[-1].isalpha()
        and len(part.encode()) > 2
        and not part[1:].isupper()
        for part in parts
    )
    return parts if parts[1:] and are_words and not _LOOSE_SEPARATOR.search(other) else [text]


def source_spellings(source: ListedTerm, targets: Sequence[ListedTerm]) -> list[str]:
    """A slash in a source term is mostly part of it, unless its translation is a single word."""
    is_list = "/" in source.text and all(x.text.isalpha() for x in targets)
    is_list |= " / " in source.text or len(synonyms_in(source.text)) > 1
    return _alternatives(source.text, "") if is_list else [source.text]


def _is_title_cased(termbase: ListedTermbase) -> bool:
    """Return whether it capitalises ordinary terms, so that a capital is no sign of a name."""
    firsts = [source[0] for source, target in termbase.pairs() if target not in ("", source)]
    return 2 * sum(map(str.isupper, firsts)) > len(firsts)


class _Reader:
    """Makes the rules of one termbase."""

    def __init__(self, termbase: ListedTermbase, source_lang: str, target: Analyser) -> None:
        self._termbase, self._target, self._is_english = termbase, target, is_english(source_lang)
        self._capital_tells_name = not _is_title_cased(termbase)

    def _is_name(self, text: str) -> bool:
        """Return whether a term that is its own translation is a name, and not a loanword."""
        if text.islower() or self._capital_tells_name or any(map(has_inner_capital, text.split())):
            return not text.islower()
        return self._is_english and bool(english.is_name(text))

    def _word_class(self, source: ListedTerm, target: ListedTerm) -> PartOfSpeech:
        if pos := source.pos or target.pos:
            return word_class(pos)
        # No termbase lists an auxiliary, so French "avoir" is the noun.
        is_auxiliary = target.text in grammar_of(self._target.lang).auxiliaries
        return "VERB" if self._target.is_infinitive(target.text) and not is_auxiliary else "NOUN"

    def _rule(self, source: ListedTerm, targets: list[ListedTerm], *, is_kept: bool) -> Rule:
        text = source.text
        is_copy = any(x.text == text and x.status != "forbidden" for x in targets)
        is_name = is_copy and (self._is_name(text) or (is_kept and not text.islower()))
        allowed, forbidden = list[ListedTranslation](), list[ListedTranslation]()
        for target in targets:
            keeps_case = target.is_case_sensitive or (is_name and target.text == text)
            (forbidden if target.status == "forbidden" else allowed).extend(
                ListedTranslation(part, self._word_class(source, target), keeps_case)
                for part in _alternatives(target.text, text)
            )
        is_acronym = text.isupper() and len(text) <= _LONGEST_ACRONYM
        is_name |= source.pos == "PROPN" and " " not in text
        return Rule(
            text, (*allowed,), (*forbidden,), is_name or is_acronym or source.is_case_sensitive
        )

    def __iter__(self) -> Iterator[Rule]:
        for concept in self._termbase.concepts:
            sources, targets = self._termbase.terms_of(concept)
            if not sources:
                rule = self._rule(ListedTerm("", ""), targets, is_kept=False)
                yield rule._replace(allowed=())
            for source in sources:
                for text in source_spellings(source, targets):
                    spelt = source._replace(text=text)
                    yield self._rule(spelt, targets, is_kept=concept.is_untranslatable)


def _merged(first: Rule, second: Rule) -> Rule:
    allowed, forbidden = first.allowed + second.allowed, first.forbidden + second.forbidden
    return first._replace(allowed=allowed, forbidden=forbidden)


def _consistent(rule: Rule) -> Rule:
    """What one entry forbids, another may allow for another sense. It then stays allowed."""
    texts = {translation.text for translation in rule.allowed}
    forbidden = (x for x in dict.fromkeys(rule.forbidden) if x.text not in texts)
    return rule._replace(allowed=tuple(dict.fromkeys(rule.allowed)), forbidden=tuple(forbidden))


def rules_of(termbases: Iterable[ListedTermbase], languages: tuple[str, str]) -> list[Rule]:
    """Return a rule for each source term that has an allowed or a forbidden translation."""
    rules: dict[str, Rule] = {}
    target = analyser_of(languages[1])
    for termbase in termbases:
        for rule in _Reader(termbase, languages[0], target):
            if rule.allowed or rule.forbidden:
                # "IT" is not "it", nor "Windows" "windows".
                key = rule.text if rule.keeps_case else normal_form(rule.text, languages[0])
                rules[key] = _merged(rules[key], rule) if key in rules else rule
    return list(map(_consistent, rules.values()))


def stems_of(termbases: Iterable[ListedTermbase], side: int, lang: str) -> dict[str, str]:
    """Map each word that has a wildcard to the prefix of all its forms.

    side: 0 for the source terms, and 1 for their translations.
    """
    terms = (t for x in termbases for concept in x.concepts for t in x.terms_of(concept)[side])
    return {normal_form(a, lang): normal_form(b, lang) for term in terms for a, b in term.stems}
