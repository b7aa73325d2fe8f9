"""TMX, the exchange format of translation memories."""

from collections.abc import Iterable, Iterator, Sequence
from importlib.metadata import version

from lxml import etree

from ...glossary.concepts import BaseTermbase
from ...glossary.glossary import BaseGlossary
from ...lang.codes import recognise
from ..multilingual import Unit, language_tag, paired
from ..pairs import Contents, Languages, Pairs
from ..termbases.notes import concept_note, note
from ..text.decoding import TextFile
from .elements import XML_LANG, add, elements, local_name, serialise, text_of


def read_tmx(file: TextFile, wanted: Languages) -> Contents:
    header: dict[str, str] = {}

    def units() -> Iterator[Unit]:
        for element in elements(file, "header", "tu"):
            if local_name(element) == "header":
                header.update(element.attrib)
                continue
            texts: dict[str, list[str]] = {}
            for variant in element.iterchildren("{*}tuv"):
                # Before version 1.3 the attribute was "lang".
                tag = language_tag(variant.get(XML_LANG) or variant.get("lang"))
                text = " ".join(text_of(file, seg) for seg in variant.iterchildren("{*}seg"))
                texts.setdefault(tag, [text])
            yield Unit(element.sourceline, texts, id=element.get("tuid"))

    return paired(file.path, units(), wanted, lambda: recognise(header.get("srclang", "")))


def _as_tmx(
    languages: Sequence[str], kind: str, units: Iterable[Sequence[str | None]]
) -> Iterator[str]:
    """units: The text in each language, or None, and then a note."""
    root = etree.Element("tmx", version="1.4")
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
    return _as_tmx(
        (pairs.source_lang, pairs.target_lang), "sentence", ((*pair, "") for pair in pairs)
    )


def glossary_as_tmx(glossary: BaseGlossary) -> Iterator[str]:
    units = ((entry.source, entry.target, note(entry)) for entry in glossary)
    return _as_tmx((glossary.source_lang, glossary.target_lang), "phrase", units)


def termbase_as_tmx(termbase: BaseTermbase) -> Iterator[str]:
    units = ((*termbase.row(concept), concept_note(concept)) for concept in termbase)
    return _as_tmx((termbase.source_lang, *termbase.target_langs), "phrase", units)
