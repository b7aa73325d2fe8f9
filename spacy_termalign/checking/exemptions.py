"""Telling which departures a reviser has made an exception for."""

from collections import defaultdict
from collections.abc import Iterable

from ..glossary.findings import Exemption, Origin
from ..lang.codes import UNKNOWN, same_language
from .passes import Departure
from .translations import TranslationMatcher


class Exemptions:
    """A reviser's exceptions for one target language. They match by text, not by file or line."""

    def __init__(self, exemptions: Iterable[Exemption], matcher: TranslationMatcher) -> None:
        self._matcher, lang = matcher, matcher.analyser.lang
        self._pairs: set[tuple[str | None, str | None, str | None]] = set()
        self._allowed: defaultdict[str | None, list[str]] = defaultdict(list)
        for term, target_lang, source, target, allowed in exemptions:
            if target_lang == UNKNOWN or same_language(target_lang, lang):
                if allowed:
                    self._allowed[term and term.casefold()].append(allowed)
                else:
                    self._pairs.add((term and term.casefold(), source, target))

    def cover_pair(self, origin: Origin, term: str | None = None) -> bool:
        """Return whether there is an exception for this term in this pair.

        Without a term, it asks for one against the doubt that the pair is a translation.
        """
        return (term and term.casefold(), origin.source, origin.target) in self._pairs

    def cover(self, term: str, departure: Departure) -> bool:
        """Return whether a departure is excused, for its pair or by an allowed translation.

        That may be in any inflection. To excuse a forbidden word, it must overlap that word.
        """
        if self.cover_pair(departure.pair.origin, term):
            return True
        if not (allowed := self._allowed.get(term.casefold())):
            return False
        segment, verdict = self._matcher.segment(departure.pair.target), departure.verdict
        return any(
            verdict.kind != "forbidden" or match.touches(verdict.used)
            for text in allowed
            for match in self._matcher.find(segment, text)
        )
