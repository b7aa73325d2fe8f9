"""Reading termbases in TBX 2, TBX 3 or MultiTerm's XML, which differ only in their names."""

from collections.abc import Iterator

from ...glossary.termbase import ListedConcept, ListedTerm, ListedTermbase
from ...lang.codes import declared_tag, recognise
from ..files import shown
from ..multilingual import Unit, language_tag, paired
from ..pairs import Contents, Languages
from ..termbases.fields import Field, concept_with, terms_with
from ..termbases.languages import by_stated_languages
from ..text.decoding import TextFile
from .elements import XML_LANG, Element, elements, local_name, text_of

_CONCEPTS = "termEntry", "conceptEntry", "conceptGrp"
_LANGUAGES = "langSet", "langSec", "languageGrp"
_LEVELS = "tig", "ntig", "termGrp", "termSec", *_LANGUAGES, *_CONCEPTS
# Weblate takes these to be about the translation, even where they stand beside the source term.
_WEBLATE_STATUSES = "forbidden", "obsolete"


def _fields(level: Element) -> Iterator[Field]:
    """What is said at this level, and not at one within it."""
    if flags := level.get("weblate-flags"):
        yield Field.of("weblate-flags", flags)
    for child in level:
        name = local_name(child)
        if name.endswith("Grp") and name not in _LEVELS:
            yield from _fields(child)
        elif name not in ("", "term", "language", *_LEVELS):
            yield Field.of(child.get("type") or name, "".join(child.itertext()).strip())


def _language(part: Element) -> str:
    if (named := part.find("{*}language")) is None:
        return language_tag(part.get(XML_LANG) or part.get("lang"))
    code, name = named.get("lang", ""), named.get("type", "")
    return declared_tag(code) or language_tag(name or code)


def _as_weblate_means(terms: list[ListedTerm]) -> list[ListedTerm]:
    """An entry of two terms, of which only the first has a status."""
    if len(terms) != 2 or terms[0].lang == terms[1].lang:
        return terms
    source, target = (
        [value.lower() for name, value in term.fields if Field.of(name, value).meaning == "status"]
        for term in terms
    )
    is_moved = not target and any(status in _WEBLATE_STATUSES for status in source)
    return [terms[0], terms[1]._replace(status="forbidden")] if is_moved else terms


def concept_in(file: TextFile, entry: Element) -> ListedConcept:
    shared, others, terms = list(_fields(entry)), list[Field](), list[ListedTerm]()
    for part in entry.iterchildren(*(f"{{*}}{name}" for name in _LANGUAGES)):
        of_language = list(_fields(part))
        others += of_language
        for term in part.iter("{*}term"):
            groups = (
                x for x in term.iterancestors() if local_name(x) not in _LANGUAGES + _CONCEPTS
            )
            own = [field for x in groups if local_name(x) in _LEVELS for field in _fields(x)]
            others += own
            text = " ".join(text_of(file, term).split())
            terms += terms_with(text, _language(part), own + of_language, shared)
    key = entry.get("id") or entry.findtext("{*}concept")
    return concept_with(_as_weblate_means(terms), shared, others, key)


def _concepts(file: TextFile) -> tuple[list[tuple[int, ListedConcept]], str | None]:
    """Each with its line, and the source language if the file names one."""
    concepts, source = [], ""
    for entry in elements(file, *_CONCEPTS):
        source = entry.getroottree().getroot().get(XML_LANG, "")
        concepts.append((entry.sourceline, concept_in(file, entry)))
    return concepts, recognise(source)


def xml_termbase(file: TextFile, wanted: Languages) -> ListedTermbase:
    concepts, source = _concepts(file)
    termbase = ListedTermbase(shown(file.path), [concept for _, concept in concepts])
    return by_stated_languages(file.path, termbase, wanted, source)


def read_concepts(file: TextFile, wanted: Languages) -> Contents:
    """A termbase as pairs, with one for each synonym."""
    concepts, source = _concepts(file)
    units = (
        Unit(
            line,
            {term.lang: [t.text for t in x.terms_in([term.lang])] for term in x.terms},
            id=x.id,
            forbidden={(term.lang, term.text) for term in x.terms if term.status == "forbidden"},
        )
        for line, x in concepts
    )
    return paired(file.path, units, wanted, lambda: source)
