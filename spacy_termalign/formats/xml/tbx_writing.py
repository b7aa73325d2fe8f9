"""Writing TBX. Version 2 is the default, since OmegaT and Weblate read only that.

The markup is a table of templates, which the review page fills too for its own download.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar
from xml.sax.saxutils import escape

from ...glossary.concepts import BaseTermbase, Concept
from ...glossary.glossary import BaseGlossary
from ...glossary.records import Entry, SideName, word_class
from ..termbases.notes import concept_note, note
from .elements import xml_safe

_OPENINGS = {
    2: """<!DOCTYPE martif SYSTEM "TBXBasiccoreStructV02.dtd">
<martif type="TBX-Basic" xml:lang="{lang}">
  <martifHeader>
    <fileDesc>
      <sourceDesc>
        <p>Extracted by spacy-termalign</p>
      </sourceDesc>
    </fileDesc>
    <encodingDesc>
      <p type="XCSURI">TBXBasicXCSV02.xcs</p>
    </encodingDesc>
  </martifHeader>
""",
    3: """<tbx type="TBX-Basic" xml:lang="{lang}" style="dca" xmlns="urn:iso:std:iso:30042:ed-2">
  <tbxHeader>
    <fileDesc>
      <sourceDesc>
        <p>Extracted by spacy-termalign</p>
      </sourceDesc>
    </fileDesc>
  </tbxHeader>
""",
}
# What each version calls the file, a concept, a language's part of it, and a term's.
_NAMES = {
    2: ("martif", "termEntry", "langSet", "tig"),
    3: ("tbx", "conceptEntry", "langSec", "termSec"),
}
_STATUSES = {"preferred": "preferred", "synonyms": "admitted", "forbidden": "deprecated"}
_PARTS_OF_SPEECH = {"NOUN": "noun", "PROPN": "properNoun", "VERB": "verb", "ADJ": "adjective"}
_TERM_TYPES = "fullForm", "acronym"

Record = TypeVar("Record", Entry, Concept)


def templates(version: int) -> dict[str, str]:
    root, concept, language, term = _NAMES[version]

    def line(depth: int, markup: str) -> str:
        return f"{'  ' * depth}{markup}\n"

    def block(depth: int, name: str, attributes: str, content: str) -> str:
        return line(depth, f"<{name}{attributes}>") + content + line(depth, f"</{name}>")

    def term_note(kind: str, value: str) -> str:
        return line(6, f'<termNote type="{kind}">{value}</termNote>')

    declaration = '<?xml version="1.0" encoding="UTF-8"?>\n'
    # Version 3 has no value for proper nouns.
    parts_of_speech = _PARTS_OF_SPEECH | ({"PROPN": "noun"} if version == 3 else {})
    return {
        "opening": f"{declaration}{_OPENINGS[version]}  <text>\n    <body>\n",
        "concept": block(3, concept, ' id="{id}"', line(4, "<note>{note}</note>") + "{languages}"),
        "language": block(4, language, ' xml:lang="{lang}"', "{terms}"),
        "term": block(5, term, "", line(6, "<term>{text}</term>") + "{notes}{context}"),
        **{x: term_note("administrativeStatus", f"{y}Term-admn-sts") for x, y in _STATUSES.items()},
        **{pos: term_note("partOfSpeech", name) for pos, name in parts_of_speech.items()},
        **{name: term_note("termType", name) for name in _TERM_TYPES},
        "context": line(6, '<descrip type="context">{text}</descrip>'),
        "closing": f"    </body>\n  </text>\n</{root}>\n",
    }


class _Term(NamedTuple):
    """notes: The names of the templates for its part of speech, its type and its status."""

    text: str
    notes: Sequence[str] = ()
    context: str = ""


class _Concept(NamedTuple):
    """first: The entry that gives it its id. languages: Each with its terms, the source first."""

    first: Entry
    note: str
    languages: Sequence[tuple[str, Sequence[_Term]]]


def _escaped(text: str) -> str:
    return escape(xml_safe(text), {"\r": "&#13;", '"': "&quot;"})


def _digest(entry: Entry) -> str:
    """An id depends on the term alone, so that importing a later run updates the same entries.

    This is FNV-1a, since the review page needs the same, and a browser may have no SHA.
    """
    value, pos = 0xCBF29CE484222325, word_class(entry.pos)
    for byte in (entry.source if pos == "NOUN" else f"{entry.source}\t{pos}").encode():
        value = (value ^ byte) * 0x100000001B3 % 2**64
    return f"{value:016x}"


def _language(lang: str, terms: Sequence[_Term], parts: dict[str, str]) -> str:
    markup = (
        parts["term"].format(
            text=_escaped(term.text),
            notes="".join(parts[name] for name in term.notes),
            context=term.context and parts["context"].format(text=_escaped(term.context)),
        )
        for term in terms
    )
    return parts["language"].format(lang=_escaped(lang), terms="".join(markup))


def _as_tbx(concepts: Iterable[_Concept], source_lang: str, version: int) -> Iterator[str]:
    parts, used = templates(version), Counter[str]()
    yield parts["opening"].format(lang=_escaped(source_lang))
    for concept in concepts:
        digest = _digest(concept.first)
        used[digest] += 1
        yield parts["concept"].format(
            id=f"t{digest}" + f"-{used[digest]}" * (used[digest] > 1),
            note=_escaped(concept.note),
            languages="".join(_language(lang, x, parts) for lang, x in concept.languages if x),
        )
    yield parts["closing"]


def _by_concept(
    records: Iterable[Record], entry_of: Callable[[Record], Entry]
) -> list[list[Record]]:
    """An acronym follows its long form, and joins it. Every other record stands alone."""
    concepts: list[list[Record]] = []
    last = None
    for record in records:
        entry = entry_of(record)
        if entry.acronym and last == (entry.acronym, entry.long_form, entry.side):
            concepts[-1].append(record)
        else:
            concepts.append([record])
        last = entry.acronym, entry.long_form, entry.side
    return concepts


def _terms(concept: Sequence[Entry], side: SideName) -> list[_Term]:
    """Grammar is only stated on the side that was analysed, and variants stand on the other."""
    terms: dict[str, _Term] = {}
    for number, entry in enumerate(concept):
        others = []
        if side == entry.side:
            notes = [entry.pos, _TERM_TYPES[number > 0]] if concept[1:] else [entry.pos]
        else:
            others = [_Term(text, ["synonyms"]) for text in entry.synonyms]
            others += [_Term(text, ["forbidden"]) for text in entry.forbidden]
            notes = ["preferred"] if others else []
        context = getattr(entry.examples[0], side) if entry.examples else ""
        for term in (_Term(getattr(entry, side), notes, context), *others):
            terms.setdefault(term.text, term)
    return [term for term in terms.values() if term.text]


def glossary_as_tbx(glossary: BaseGlossary, version: int) -> Iterator[str]:
    def concept(entries: list[Entry]) -> _Concept:
        source = glossary.source_lang, _terms(entries, "source")
        target = glossary.target_lang, _terms(entries, "target")
        return _Concept(entries[0], note(entries[0]), [source, target])

    concepts = map(concept, _by_concept(glossary.entries, lambda entry: entry))
    return _as_tbx(concepts, glossary.source_lang, version)


def termbase_as_tbx(termbase: BaseTermbase, version: int) -> Iterator[str]:
    def concept(rows: list[Concept]) -> _Concept:
        languages = [(termbase.source_lang, _terms([row.first for row in rows], "source"))]
        for lang in termbase.target_langs:
            entries = [row.entries[lang] for row in rows if lang in row.entries]
            languages.append((lang, _terms(entries, "target")))
        return _Concept(rows[0].first, concept_note(rows[0]), languages)

    concepts = map(concept, _by_concept(termbase.concepts, lambda row: row.first))
    return _as_tbx(concepts, termbase.source_lang, version)
