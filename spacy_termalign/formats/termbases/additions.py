"""What a run has to add to a user's termbase."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import starmap
from pathlib import Path

from ...checking.rules import source_spellings
from ...glossary.exclusion import is_infinitive, listed_spellings
from ...glossary.records import word_class
from ...glossary.termbase import ListedConcept, ListedTerm, ListedTermbase
from ...lang.codes import current_tag, same_language
from ...lang.variants import is_bare, is_equivalent
from ...reporting import counted, listing, logger
from ..files import fault, shown
from .bans import forbidden_pairs
from .fields import Field, forbids

_MOST_NAMED = 20


def _own_tag(lang: str, tags: Sequence[str], others: Sequence[str]) -> str:
    """How a termbase spells a language: "en" may be its "en-US". others: The run's languages."""
    near = [tag for tag in tags if same_language(tag, lang)]
    loose = (
        tag
        for tag in near
        if (is_bare(lang) or is_bare(tag)) and not any(is_equivalent(tag, x) for x in others)
    )
    return next((tag for tag in near if is_equivalent(tag, lang)), None) or next(loose, lang)


def _allowed(terms: Iterable[ListedTerm]) -> list[ListedTerm]:
    return [term for term in terms if term.status != "forbidden"]


class _Index:
    """Finds a termbase's concepts by a source term, in any of its `listed_spellings`."""

    def __init__(self, concepts: Sequence[ListedConcept], lang: str) -> None:
        self._lang, self._places = lang, dict[str, list[tuple[int, str | None]]]()
        for number, concept in enumerate(concepts):
            place = number, self._word_class(concept)
            for key in self._keys(concept):
                self._places.setdefault(key, []).append(place)

    def _sources(self, concept: ListedConcept) -> list[ListedTerm]:
        return [term for term in concept.terms if same_language(term.lang, self._lang)]

    def _word_class(self, concept: ListedConcept) -> str | None:
        stated = next((word_class(term.pos) for term in concept.terms if term.pos), None)
        is_verb = any(is_infinitive(term.text, self._lang) for term in self._sources(concept))
        return stated or ("VERB" if is_verb else None)

    def _keys(self, concept: ListedConcept) -> set[str]:
        sources = self._sources(concept)
        others = [term for term in concept.terms if term not in sources]
        texts = (text for term in sources for text in (term.text, *source_spellings(term, others)))
        return {key for text in texts for key in listed_spellings(text, self._lang)}

    def find(self, concept: ListedConcept) -> list[int]:
        """Return the indices of the matching concepts. One without a part of speech fits any."""
        places = (place for key in self._keys(concept) for place in self._places.get(key, ()))
        return sorted({n for n, pos in places if pos in (None, self._word_class(concept))})


def _without_forbidden(
    path: Path, known: Sequence[ListedConcept], found: list[ListedConcept], tags: Sequence[str]
) -> Iterator[ListedConcept]:
    """Drop the translations that the termbase forbids, and concepts that are left without any.

    tags: The languages as the termbase has them, the source first.
    """
    source, *targets = tags
    listed = dict.fromkeys(term.lang for concept in known for term in concept.terms)
    forbidden: set[tuple[str, str, str]] = set()
    for lang in targets:
        # Bans hold for every variant of a language that a check would read with this one.
        sources, own = (
            [tag, *(x for x in listed if same_language(x, tag) and (is_bare(x) or is_bare(tag)))]
            for tag in (source, lang)
        )
        pairs = [(x.terms[0].text, t.text) for x in found for t in _allowed(x.terms_in([lang]))]
        termbase = ListedTermbase(shown(path), known, (sources, own))
        forbidden |= {(*pair, lang) for pair in forbidden_pairs(termbase, (source, lang), pairs)}
    if forbidden:
        names = sorted(f"{term} → {translation}" for term, translation, _ in forbidden)
        logger.warning(f"Left out what {shown(path)} forbids: {listing(names, _MOST_NAMED)}.")
    for concept in found:
        kept = [
            x for x in concept.terms if (concept.terms[0].text, x.text, x.lang) not in forbidden
        ]
        languages = {term.lang for term in _allowed(kept)}
        if len(languages) > 1 or len(kept) == len(concept.terms):
            yield concept._replace(terms=tuple(x for x in kept if x.lang in languages))


def with_own_fields(gap: ListedConcept) -> tuple[ListedTerm, ...]:
    """Return the terms that a known concept gains. The first takes a reviewer's remarks along."""
    first, *others = gap.terms
    return first._replace(fields=first.fields + gap.fields[:-1]), *others  # less the figures


class Additions:
    """What a termbase lacks of the concepts that were found, in its own language tags.

    concepts: Those whose source terms it lacks.
    translations: By the index of its concept, the terms in languages which that has no allowed
        term in.
    """

    def __init__(
        self,
        path: Path,
        known: Sequence[ListedConcept],
        found: Iterable[ListedConcept],
        languages: Sequence[str],
        headings: Iterable[str] = (),
    ) -> None:
        """Compare the found concepts with the known ones of the termbase at `path`.

        languages: Those of the found concepts, the source first.
        headings: If the termbase is a table, the languages of its columns.
        """
        self._path, self._known, self._ambiguous = path, known, list[str]()
        self.concepts, self.translations = list[ListedConcept](), dict[int, ListedConcept]()
        tags = list(
            dict.fromkeys([*headings, *(x.lang for concept in known for x in concept.terms)])
        )
        renamed = {current_tag(lang): _own_tag(lang, tags, languages) for lang in languages}
        renamed = {lang: tag if tag in tags else lang for lang, tag in renamed.items()}
        if tags and not any(same_language(tag, languages[0]) for tag in tags):
            raise fault(path, None, f"it has no {languages[0]} terms, only {', '.join(tags)}.")
        found = [
            x._replace(terms=tuple(term._replace(lang=renamed[term.lang]) for term in x.terms))
            for x in found
        ]
        index = _Index(known, languages[0])
        for concept in _without_forbidden(path, known, found, list(renamed.values())):
            if numbers := index.find(concept):
                self._fill_gaps(concept, numbers)
            else:
                self.concepts.append(concept)

    def _fill_gaps(self, concept: ListedConcept, numbers: list[int]) -> None:
        source = concept.terms[0]
        # A concept whose translations are all forbidden is no second sense of the term.
        senses = [n for n in numbers if not self._only_forbids(n, source.lang)] or numbers[:1]
        gaps = {n: terms for n in senses if (terms := self._lacking(n, concept))}
        if gaps and len(senses) == 1:
            self.translations.setdefault(senses[0], concept._replace(terms=gaps[senses[0]]))
        elif gaps:
            self._ambiguous.append(source.text)

    def _only_forbids(self, number: int, source_lang: str) -> bool:
        translations = [term for term in self._known[number].terms if term.lang != source_lang]
        return bool(translations) and not _allowed(translations)

    def _lacking(self, number: int, found: ListedConcept) -> tuple[ListedTerm, ...]:
        known = self._known[number]
        # A ban in a row without a translation is about its source term.
        is_withdrawn = len(known.texts_by_language) == 1 and forbids(
            starmap(Field.of, known.fields)
        )
        if known.is_untranslatable or is_withdrawn:
            return ()
        taken = {found.terms[0].lang, *(term.lang for term in _allowed(known.terms))}
        listed = {(term.lang, term.text) for term in known.terms}
        return tuple(
            x for x in found.terms if x.lang not in taken and (x.lang, x.text) not in listed
        )

    def report(self) -> None:
        """Log what was added. Call this after removing what could not be written."""
        logger.info(
            f"Kept the {counted(len(self._known), 'concept')} of {shown(self._path)}. Added "
            f"{len(self.concepts):,}, and translations to {len(self.translations):,}."
        )
        if self._ambiguous:
            names = listing(self._ambiguous)
            logger.warning(f"Several concepts have each of these, so none was translated: {names}")
