"""Finding the new translations that a termbase forbids, as a check would find them."""

from collections.abc import Iterable

from ...checking.rules import Rule, rules_of, stems_of
from ...checking.translations import TargetText, TranslationMatcher
from ...glossary.exclusion import listed_spellings
from ...glossary.termbase import ListedTermbase


class _Bans:
    def __init__(self, termbase: ListedTermbase, languages: tuple[str, str]) -> None:
        self._source_lang = languages[0]
        self.source, self.target = (
            TranslationMatcher(lang, frozenset(), stems_of([termbase], side, lang))
            for side, lang in enumerate(languages)
        )

    def applies(self, rule: Rule, source: str) -> bool:
        """Whether a rule is for every source, or for a term that this source is or contains."""
        if not rule.text or self.source.find(self.source.segment(source), rule.text):
            return True
        ours, theirs = (listed_spellings(text, self._source_lang) for text in (source, rule.text))
        return not ours.isdisjoint(theirs)

    def occurs(self, rule: Rule, target: TargetText) -> bool:
        """Whether a text has a forbidden translation, other than as part of an allowed one."""
        found = [match for x in rule.forbidden for match in self.target.find(target, x.text)]
        allowed = [
            match for x in rule.allowed if found for match in self.target.find(target, x.text)
        ]
        return any(not any(x.size > ban.size and x.covers(ban) for x in allowed) for ban in found)


def forbidden_pairs(
    termbase: ListedTermbase, languages: tuple[str, str], pairs: Iterable[tuple[str, str]]
) -> set[tuple[str, str]]:
    """Return those (term, translation) pairs that use a translation which the termbase forbids.

    It may be inflected or part of a longer one, since listing that would hide its uses too.
    """
    concepts = [x for x in termbase.concepts if any(t.status == "forbidden" for t in x.terms)]
    if not concepts:
        return set()
    bans = _Bans(termbase, languages)
    targets = {pair: bans.target.segment(pair[1]) for pair in pairs}
    # One search of all translations together rules out most bans.
    together = bans.target.segment("\n".join(target for _, target in targets))
    return {
        pair
        for rule in rules_of([termbase], languages)
        if any(bans.target.find(together, x.text) for x in rule.forbidden)
        for pair, target in targets.items()
        if bans.occurs(rule, target) and bans.applies(rule, pair[0])
    }
