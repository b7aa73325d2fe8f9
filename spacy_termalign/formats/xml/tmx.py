"""TMX, the exchange format of translation memories."""

from collections.abc import Iterable, Iterator, Sequence, Set
from copy import deepcopy
from importlib.metadata import version

from lxml import etree

from ...glossary.concepts import BaseTermbase
from ...glossary.glossary import BaseGlossary
from ...lang.codes import current_tag, recognise, same_language
from ..multilingual import Unit, UnitFormat, language_tag
from ..pairs import Pairs
from ..termbases.notes import concept_note, full_note
from ..text.decoding import TextFile
from .elements import XML_LANG, Element, add, elements, local_name, root_name, serialise, text_of


def _variant(file: TextFile, element: Element) -> tuple[str, str]:
    """The language and the text of a <tuv>. Before version 1.3 the attribute was "lang"."""
    text = " ".join(text_of(file, seg) for seg in element.iterchildren("{*}seg"))
    return language_tag(element.get(XML_LANG) or element.get("lang")), text


class Tmx(UnitFormat):
    suffixes, shared_suffixes = (".tmx",), (".xml",)

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return root_name(file) == "tmx"

    def units(self) -> Iterator[Unit]:
        for element in elements(self.file, "header", "tu"):
            if local_name(element) == "header":
                self.default_source = recognise(element.get("srclang", ""))
                continue
            texts: dict[str, list[str]] = {}
            for variant in element.iterchildren("{*}tuv"):
                tag, text = _variant(self.file, variant)
                texts.setdefault(tag, [text])
            yield Unit(element.sourceline, texts, id=element.get("tuid"))


def _remove_translations(
    file: TextFile, unit: Element, lang: str, pairs: Set[tuple[str, str]]
) -> bool:
    """Take those of the pairs out of a unit, and say whether anything is left of it."""
    variants = {x: _variant(file, x) for x in unit.iterchildren("{*}tuv")}
    removed = [
        element
        for element, (tag, target) in variants.items()
        if same_language(tag, lang)
        and any((text, target) in pairs for x, (_, text) in variants.items() if x is not element)
    ]
    for element in removed:
        unit.remove(element)
    return not removed or len(variants) - len(removed) > 1


def tmx_without(file: TextFile, target_lang: str, pairs: Set[tuple[str, str]]) -> Iterator[str]:
    """Yield a copy of a TMX file without these (source, target) pairs, in pieces.

    Other languages, inline codes and notes stay.
    """
    closing = ""
    for element in elements(file, "header", "tu"):
        if not closing:
            root = element.getroottree().getroot()
            frame = etree.Element(root.tag, root.attrib, root.nsmap)
            frame.extend([deepcopy(element)] if local_name(element) == "header" else [])
            add(frame, etree.QName(etree.QName(root).namespace, "body").text, "\n")
            opening, end, closing = serialise(frame).rpartition("</body>")
            closing = end + closing
            yield opening
        if local_name(element) == "tu" and _remove_translations(file, element, target_lang, pairs):
            yield etree.tostring(element, encoding="unicode", with_tail=False) + "\n"
    yield closing


def _as_tmx(
    languages: Sequence[str], kind: str, units: Iterable[Sequence[str | None]]
) -> Iterator[str]:
    """units: The text in each language, or None, and then a note."""
    root, languages = etree.Element("tmx", version="1.4"), list(map(current_tag, languages))
    header = {
        "creationtool": "spacy-termalign",
        "creationtoolversion": version("spacy-termalign"),
        "segtype": kind,
        "o-tmf": "unknown",
        "adminlang": "en",
        "srclang": languages[0],
        "datatype": "plaintext",
    }
    add(root, "header", **header)
    add(root, "body", "\n")
    opening, _, closing = serialise(root).partition("</body>")
    yield opening
    for *texts, remark in units:
        unit = etree.Element("tu")
        if remark:
            add(unit, "note", remark)
        for lang, text in zip(languages, texts, strict=True):
            if text is not None:
                add(add(unit, "tuv", lang=lang), "seg", text)
        yield etree.tostring(unit, encoding="unicode", pretty_print=True)
    yield f"</body>{closing}"


def pairs_as_tmx(pairs: Pairs) -> Iterator[str]:
    """Yield a TMX file in pieces, with a unit for each pair."""
    return _as_tmx(
        (pairs.source_lang, pairs.target_lang), "sentence", ((*pair, "") for pair in pairs)
    )


def glossary_as_tmx(glossary: BaseGlossary) -> Iterator[str]:
    """Yield a TMX file in pieces, with a unit for each entry and its figures in a note."""
    units = ((entry.source, entry.target, full_note(entry)) for entry in glossary)
    return _as_tmx((glossary.source_lang, glossary.target_lang), "phrase", units)


def termbase_as_tmx(termbase: BaseTermbase) -> Iterator[str]:
    """Yield a TMX file in pieces, with a multilingual unit for each concept."""
    units = ((*termbase.row(concept), concept_note(concept, full_note)) for concept in termbase)
    return _as_tmx((termbase.source_lang, *termbase.target_langs), "phrase", units)
