"""Reading termbases in TBX 2, TBX 3 or MultiTerm's XML, which differ only in their names."""

from collections.abc import Iterator

from ...glossary.termbase import ListedConcept, ListedTerm, ListedTermbase
from ...lang.codes import declared_tag, recognise
from ..multilingual import Unit, UnitFormat, language_tag
from ..pairs import Languages
from ..termbases.fields import WILDCARDS, Field, Notation, concept_with, terms_with
from ..termbases.languages import by_stated_languages
from ..text.decoding import TextFile
from .elements import XML_LANG, Element, elements, local_name, root_name, text_of

CONCEPTS = "termEntry", "conceptEntry", "conceptGrp"
LANGUAGES = "langSet", "langSec", "languageGrp"
_LEVELS = "tig", "ntig", "termGrp", "termSec", *LANGUAGES, *CONCEPTS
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


def _as_labelled(field: Field) -> Field:
    """Read a term's note such as "status: draft" as that field, which TBX has no category for."""
    label, _, value = field.value.partition(": ")
    inner = Field.of(label, value)
    is_field = inner.meaning in ("status", "pos", "case_sensitive") or label == WILDCARDS
    return inner if field.heading == "note" and value and is_field else field


def stated_language(part: Element) -> str | None:
    """Return the language of a <langSet> or <langSec>, as the file spells it."""
    code: str | None = part.get(XML_LANG) or part.get("lang")
    return code


def _language(part: Element) -> str:
    if (named := part.find("{*}language")) is None:
        return language_tag(stated_language(part))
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
    for part in entry.iterchildren(*(f"{{*}}{name}" for name in LANGUAGES)):
        of_language = list(_fields(part))
        others += of_language
        for term in part.iter("{*}term"):
            groups = (x for x in term.iterancestors() if local_name(x) not in LANGUAGES + CONCEPTS)
            levels = (x for x in groups if local_name(x) in _LEVELS)
            own = [_as_labelled(field) for level in levels for field in _fields(level)]
            others += own
            pattern = next((field.value for field in own if field.heading == WILDCARDS), None)
            text = pattern or " ".join(text_of(file, term).split())
            notation: Notation = "wildcards" if pattern else "term"
            terms += terms_with(text, _language(part), own + of_language, shared, notation=notation)
    key = entry.get("id") or entry.findtext("{*}concept")
    return concept_with(_as_weblate_means(terms), shared, others, key)


class XmlTermbase(UnitFormat):
    """As pairs, it has one for each synonym."""

    suffixes, shared_suffixes, lists_terms = (".tbx",), (".xml",), True

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return root_name(file) in ("martif", "tbx", "mtf")

    def _concepts(self) -> Iterator[tuple[int, ListedConcept]]:
        """Each with its line."""
        for entry in elements(self.file, *CONCEPTS):
            self.default_source = recognise(entry.getroottree().getroot().get(XML_LANG, ""))
            yield entry.sourceline, concept_in(self.file, entry)

    def termbase(self, wanted: Languages) -> ListedTermbase:
        termbase = ListedTermbase(self.name, [concept for _, concept in self._concepts()])
        return by_stated_languages(termbase, wanted, self.default_source)

    def units(self) -> Iterator[Unit]:
        for line, concept in self._concepts():
            forbidden = {(x.lang, x.text) for x in concept.terms if x.status == "forbidden"}
            yield Unit(line, concept.texts_by_language, id=concept.id, forbidden=forbidden)
