"""TBX termbases. Version 2 is written by default, since OmegaT and Weblate read only that."""

from collections import Counter
from collections.abc import Iterator

from lxml import etree

from ...glossary.glossary import BaseGlossary
from ...lang.codes import recognise
from ..multilingual import Unit, language_tag, paired
from ..pairs import Contents, Languages
from ..termbases.notes import note
from ..text.decoding import TextFile
from .elements import XML_LANG, add, elements, serialise, text_of
from .term_status import is_forbidden, is_preferred, is_untranslatable

_DOCTYPE = '<!DOCTYPE martif SYSTEM "TBXBasiccoreStructV02.dtd">'
_NAMESPACE = "urn:iso:std:iso:30042:ed-2"
# What each version calls a concept, a language's part of it, and a term's.
_NAMES = {2: ("termEntry", "langSet", "tig"), 3: ("conceptEntry", "langSec", "termSec")}


def read_tbx(file: TextFile, wanted: Languages) -> Contents:
    defaults = set()

    def units() -> Iterator[Unit]:
        for concept in elements(file, "termEntry", "conceptEntry"):
            defaults.add(concept.getroottree().getroot().get(XML_LANG, ""))
            texts: dict[str, list[str]] = {}
            forbidden: set[tuple[str, str]] = set()
            for part in concept.iterchildren("{*}langSet", "{*}langSec"):
                tag = language_tag(part.get(XML_LANG) or part.get("lang"))
                terms = sorted(part.iter("{*}term"), key=lambda term: not is_preferred(term))
                texts.setdefault(tag, []).extend(text_of(file, term) for term in terms)
                forbidden.update((tag, text_of(file, x)) for x in terms if is_forbidden(x))
            if is_untranslatable(concept):
                written = next((terms for terms in texts.values() if any(terms)), [])
                texts = {tag: terms if any(terms) else written for tag, terms in texts.items()}
            yield Unit(concept.sourceline, texts, id=concept.get("id"), forbidden=forbidden)

    return paired(file.path, units(), wanted, lambda: recognise(defaults.pop()))


def _digest(term: str) -> str:
    """An id depends on the term alone, so that importing a later run updates the same entries.

    This is FNV-1a, since the review page needs the same, and a browser may have no SHA.
    """
    value = 0xCBF29CE484222325
    for byte in term.encode():
        value = (value ^ byte) * 0x100000001B3 % 2**64
    return f"{value:016x}"


def glossary_as_tbx(glossary: BaseGlossary, version: int) -> Iterator[str]:
    concept_name, language_name, term_name = _NAMES[version]
    attributes = {"type": "TBX-Basic", XML_LANG: glossary.source_lang}
    if version == 2:
        root = etree.Element("martif", attributes)
    else:
        root = etree.Element("tbx", {**attributes, "style": "dca", "xmlns": _NAMESPACE})
    header = add(root, f"{root.tag}Header")
    add(add(add(header, "fileDesc"), "sourceDesc"), "p", "Extracted by spacy-termalign")
    if version == 2:
        add(add(header, "encodingDesc"), "p", "TBXBasicXCSV02.xcs", type="XCSURI")
    body = add(add(root, "text"), "body")
    used: Counter[str] = Counter()
    for entry in glossary:
        digest = _digest(entry.source)
        used[digest] += 1
        suffix = f"-{used[digest]}" if used[digest] > 1 else ""
        concept = add(body, concept_name, id=f"t{digest}{suffix}")
        add(concept, "note", note(entry))
        example = next(iter(entry.examples), None)
        for lang, term, context in (
            (glossary.source_lang, entry.source, example and example.source),
            (glossary.target_lang, entry.target, example and example.target),
        ):
            if term:
                group = add(add(concept, language_name, lang=lang), term_name)
                add(group, "term", term)
                if context:
                    add(group, "descrip", context, type="context")
    yield serialise(root, _DOCTYPE if version == 2 else None)
