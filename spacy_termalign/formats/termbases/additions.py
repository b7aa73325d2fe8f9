"""What a run has to add to a user's termbase."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from ...glossary.exclusion import spellings
from ...glossary.records import word_class
from ...glossary.termbase import ListedConcept, ListedTerm
from ...lang.codes import base_language, current_tag, same_language
from ...lang.variants import is_bare, is_equivalent
from ...reporting import counted, listing, logger
from ..files import fault, shown


def _own_tag(lang: str, tags: Sequence[str], others: Sequence[str]) -> str:
    """How a termbase spells a language: "en" may be its "en-US". others: The run's languages."""
    near = [tag for tag in tags if same_language(tag, lang)]
    loose = (
        tag
        for tag in near
        if (is_bare(lang) or is_bare(tag)) and not any(is_equivalent(tag, x) for x in others)
    )
    return next((tag for tag in near if is_equivalent(tag, lang)), None) or next(loose, lang)


class _Index:
    """Finds a termbase's concept by a source term, in any case, number or hyphenation."""

    def __init__(self, concepts: Sequence[ListedConcept], lang: str) -> None:
        self._lang, self._places = lang, dict[str, list[tuple[int, str | None]]]()
        for number, concept in enumerate(concepts):
            pos = next((word_class(term.pos) for term in concept.terms if term.pos), None)
            for key in self._keys(concept.terms):
                self._places.setdefault(key, []).append((number, pos))

    def _keys(self, terms: Iterable[ListedTerm]) -> list[str]:
        own = (term for term in terms if base_language(term.lang) == base_language(self._lang))
        return [key for term in own for key in sorted(spellings(term.text, self._lang))]

    def find(self, concept: ListedConcept) -> list[int]:
        """Return the indices of the matching concepts. One without a part of speech fits any."""
        own = next((word_class(term.pos) for term in concept.terms if term.pos), None)
        places = (place for key in self._keys(concept.terms) for place in self._places.get(key, ()))
        return sorted({number for number, pos in places if pos in (None, own)})


def _lacking(known: ListedConcept, found: Sequence[ListedTerm]) -> tuple[ListedTerm, ...]:
    """The translations in those languages which the concept has none in."""
    taken = {found[0].lang, *(term.lang for term in known.terms)}
    return () if known.is_untranslatable else tuple(x for x in found if x.lang not in taken)


class Additions(NamedTuple):
    """What a termbase lacks of the concepts that were found, in its own language tags.

    concepts: Those whose source terms it lacks.
    translations: By the number of its concept, the terms in languages which that lacks.
    """

    concepts: list[ListedConcept]
    translations: dict[int, ListedConcept]

    @classmethod
    def to(
        cls,
        path: Path,
        known: Sequence[ListedConcept],
        found: Iterable[ListedConcept],
        languages: Sequence[str],
        headings: Iterable[str] = (),
    ) -> "Additions":
        """Compare the found concepts with the known ones of the termbase at `path`.

        languages: Those of the found concepts, the source first.
        headings: If the termbase is a table, the languages of its columns.
        """
        tags = list(
            dict.fromkeys([*headings, *(x.lang for concept in known for x in concept.terms)])
        )
        if tags and not any(same_language(tag, languages[0]) for tag in tags):
            raise fault(path, None, f"it has no {languages[0]} terms, only {', '.join(tags)}.")
        renamed = {current_tag(lang): _own_tag(lang, tags, languages) for lang in languages}
        renamed = {lang: tag if tag in tags else lang for lang, tag in renamed.items()}
        additions, index, unclear = cls([], {}), _Index(known, languages[0]), list[str]()
        for concept in found:
            terms = tuple(term._replace(lang=renamed[term.lang]) for term in concept.terms)
            if not (numbers := index.find(concept)):
                additions.concepts.append(concept._replace(terms=terms))
                continue
            # Of two concepts with one source term, nothing tells which the text means.
            gaps = {n: new for n in numbers if (new := _lacking(known[n], terms))}
            if gaps and len(numbers) == 1:
                additions.translations.setdefault(
                    numbers[0], concept._replace(terms=gaps[numbers[0]])
                )
            elif gaps:
                unclear.append(terms[0].text)
        logger.info(
            f"Kept the {counted(len(known), 'concept')} of {shown(path)}. Added "
            f"{len(additions.concepts):,}, and translations to {len(additions.translations):,}."
        )
        if unclear:
            logger.warning(
                f"Several concepts have each of these, so none was translated: {listing(unclear)}"
            )
        return additions
