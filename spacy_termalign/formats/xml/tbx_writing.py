"""Writing TBX. Version 2 is the default, since OmegaT and Weblate read only that.

The markup is a table of templates, which the review page fills too for its own download.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from xml.sax.saxutils import escape

from ...glossary.concepts import BaseTermbase, Concept
from ...glossary.glossary import BaseGlossary
from ...glossary.records import Entry, SideName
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


def templates(version: int) -> dict[str, str]:
    root, concept, language, term = _NAMES[version]

    def line(depth: int, markup: str) -> str:
        return f"{'  ' * depth}{markup}\n"

    def block(depth: int, name: str, attributes: str, content: str) -> str:
        return line(depth, f"<{name}{attributes}>") + content + line(depth, f"</{name}>")

    declaration = '<?xml version="1.0" encoding="UTF-8"?>\n'
    status = '<termNote type="administrativeStatus">{}Term-admn-sts</termNote>'
    return {
        "opening": f"{declaration}{_OPENINGS[version]}  <text>\n    <body>\n",
        "concept": block(3, concept, ' id="{id}"', line(4, "<note>{note}</note>") + "{languages}"),
        "language": block(4, language, ' xml:lang="{lang}"', "{terms}"),
        "term": block(5, term, "", line(6, "<term>{text}</term>") + "{status}{context}"),
        **{name: line(6, status.format(value)) for name, value in _STATUSES.items()},
        "context": line(6, '<descrip type="context">{text}</descrip>'),
        "closing": f"    </body>\n  </text>\n</{root}>\n",
    }


class Wording(NamedTuple):
    """How one language puts a concept."""

    lang: str
    term: str
    context: str = ""
    synonyms: Sequence[str] = ()
    forbidden: Sequence[str] = ()


class _Concept(NamedTuple):
    """wordings: That of the source first."""

    note: str
    wordings: Sequence[Wording]


def _escaped(text: str) -> str:
    return escape(xml_safe(text), {"\r": "&#13;", '"': "&quot;"})


def _digest(term: str) -> str:
    """An id depends on the term alone, so that importing a later run updates the same entries.

    This is FNV-1a, since the review page needs the same, and a browser may have no SHA.
    """
    value = 0xCBF29CE484222325
    for byte in term.encode():
        value = (value ^ byte) * 0x100000001B3 % 2**64
    return f"{value:016x}"


def _language(wording: Wording, parts: dict[str, str]) -> str:
    def term(text: str, status: str, context: str = "") -> str:
        context = context and parts["context"].format(text=_escaped(context))
        return parts["term"].format(text=_escaped(text), status=status, context=context)

    others = [term(text, parts["synonyms"]) for text in wording.synonyms]
    others += [term(text, parts["forbidden"]) for text in wording.forbidden]
    first = term(wording.term, parts["preferred"] if others else "", wording.context)
    return parts["language"].format(lang=_escaped(wording.lang), terms=first + "".join(others))


def as_tbx(concepts: Iterable[_Concept], source_lang: str, version: int) -> Iterator[str]:
    parts, used = templates(version), Counter[str]()
    yield parts["opening"].format(lang=_escaped(source_lang))
    for concept in concepts:
        digest = _digest(concept.wordings[0].term)
        used[digest] += 1
        yield parts["concept"].format(
            id=f"t{digest}" + f"-{used[digest]}" * (used[digest] > 1),
            note=_escaped(concept.note),
            languages="".join(_language(x, parts) for x in concept.wordings if x.term),
        )
    yield parts["closing"]


def wording_of(entry: Entry, side: SideName, lang: str) -> Wording:
    context = getattr(entry.examples[0], side) if entry.examples else ""
    variants = () if side == entry.side else (entry.synonyms, entry.forbidden)
    return Wording(lang, getattr(entry, side), context, *variants)


def glossary_as_tbx(glossary: BaseGlossary, version: int) -> Iterator[str]:
    source, target = glossary.source_lang, glossary.target_lang
    concepts = (
        _Concept(note(e), (wording_of(e, "source", source), wording_of(e, "target", target)))
        for e in glossary
    )
    return as_tbx(concepts, source, version)


def termbase_as_tbx(termbase: BaseTermbase, version: int) -> Iterator[str]:
    def wordings(concept: Concept) -> list[Wording]:
        source = wording_of(next(iter(concept.entries.values())), "source", termbase.source_lang)
        return [source, *(wording_of(e, "target", lang) for lang, e in concept.entries.items())]

    concepts = (_Concept(concept_note(concept), wordings(concept)) for concept in termbase)
    return as_tbx(concepts, termbase.source_lang, version)
