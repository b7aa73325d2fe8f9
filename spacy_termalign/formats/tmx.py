"""TMX, the exchange format of translation memories."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version

from lxml import etree

from ..languages import normal_tag
from ..reporting import TermalignError
from .markup import XML_LANG, Element, add, elements, local_name, serialise
from .pairs import Contents, Languages, Pairs, Segment
from .sides import choose_sides
from .text import TextFile, fault

# These hold the original document's formatting codes, not text.
_CODES = {"bpt", "ept", "it", "ph", "ut"}
_tag = cache(normal_tag)


def _text(element: Element) -> str:
    text: str = element.text or ""
    for child in element:
        name, tail = local_name(child), child.tail or ""
        if name and name not in _CODES:
            text += _text(child)
        elif name == "ph" and text and not text[-1].isspace() and tail[:1].isalnum():
            text += " "  # a line break or a picture stood between two words
        text += tail
    return text


def read_tmx(file: TextFile, wanted: Languages) -> Contents:
    units: list[tuple[int, dict[str, str]]] = []
    default_source = None
    for element in elements(file, "header", "tu"):
        if local_name(element) == "header":
            default_source = element.get("srclang")
            continue
        texts: dict[str, str] = {}
        for variant in element.iterchildren("{*}tuv"):
            try:
                lang = _tag(variant.get(XML_LANG) or variant.get("lang") or "")
            except TermalignError as error:
                raise fault(file.path, variant.sourceline, str(error)) from None
            texts.setdefault(lang, " ".join(map(_text, variant.iterchildren("{*}seg"))))
        units.append((element.sourceline, texts))
    if not units:
        raise fault(file.path, None, "there are no translation units in it.")
    found = [tag for tag, _ in Counter(tag for _, texts in units for tag in texts).most_common()]
    if default_source in (None, "", "*all*"):
        firsts = {next(iter(texts)) for _, texts in units if len(texts) > 1}
        default_source = firsts.pop() if len(firsts) == 1 else None
    else:
        default_source = default_source.replace("_", "-")
        default_source = next(
            (t for t in found if t.lower() == default_source.lower()), default_source
        )
    sources, targets = choose_sides(file.path, found, wanted, default_source)

    def pick(texts: dict[str, str], tags: list[str]) -> str:
        return next((texts[tag] for tag in tags if tag in texts), "")

    segments = (Segment(line, pick(texts, sources), pick(texts, targets)) for line, texts in units)
    return Contents(segments, Languages(sources[0], targets[0]))


def pairs_as_tmx(pairs: Pairs) -> Iterator[str]:
    root = etree.Element("tmx", version="1.4")
    header = {
        "creationtool": "spacy-termalign",
        "creationtoolversion": version("spacy-termalign"),
        "segtype": "sentence",
        "o-tmf": "unknown",
        "adminlang": "en",
        "srclang": pairs.source_lang,
        "datatype": "plaintext",
    }
    add(root, "header", **header)
    body = add(root, "body")
    for pair in pairs:
        unit = add(body, "tu")
        for lang, text in zip((pairs.source_lang, pairs.target_lang), pair, strict=True):
            add(add(unit, "tuv", lang=lang), "seg", text)
    yield serialise(root)
