"""TMX, the exchange format of translation memories."""

from collections.abc import Iterable, Iterator, Sequence, Set
from importlib.metadata import version

from lxml import etree

from ...glossary.concepts import BaseTermbase
from ...glossary.glossary import BaseGlossary
from ...lang.codes import current_tag, recognise, same_language
from ..multilingual import Unit, UnitFormat, language_tag
from ..pairs import Pairs
from ..termbases.notes import concept_note, full_note
from ..text.decoding import TextFile
from .editing import Place, entity_error, places, spliced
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


def _units_in_place(file: TextFile) -> Iterator[tuple[Place, dict[Element, Place]]]:
    """Yield the place of each unit, and its variants with theirs, reading the file in pieces."""
    units, variants = elements(file, "tu"), list[Place]()
    for place in places(file.chunks()):
        if place.name == "tuv":
            variants.append(place)
        elif place.name == "tu":
            parsed = next(units).findall("{*}tuv")
            if len(parsed) != len(variants):
                raise entity_error(file)
            yield place, dict(zip(parsed, variants, strict=True))
            variants = []
    if next(units, None) is not None:
        raise entity_error(file)


def _removals(file: TextFile, lang: str, pairs: Set[tuple[str, str]]) -> Iterator[Place]:
    """The variants that translate one of the pairs, or their unit if no pair would be left."""
    for unit, variants in _units_in_place(file):
        texts = {element: _variant(file, element) for element in variants}
        has_exact = any(tag == lang for tag, _ in texts.values())
        removed = [
            variants[element]
            for element, (tag, target) in texts.items()
            if (tag == lang if has_exact else same_language(tag, lang))
            and any((text, target) in pairs for x, (_, text) in texts.items() if x is not element)
        ]
        yield from [unit] if removed and len(variants) - len(removed) < 2 else removed


def tmx_without(file: TextFile, target_lang: str, pairs: Set[tuple[str, str]]) -> Iterator[bytes]:
    """Yield a TMX file's bytes in pieces, without those of these (source, target) pairs."""
    return spliced(file, ((x.indented, b"") for x in _removals(file, target_lang, pairs)))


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
