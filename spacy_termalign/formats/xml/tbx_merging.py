"""Adding concepts to a user's TBX file, of which all else stays as it is."""

from collections.abc import Iterable, Iterator, Sequence

from lxml import etree

from ...glossary.termbase import ListedConcept
from ..archives import is_container
from ..files import fault
from ..registry import format_of
from ..termbases.additions import Additions
from ..termbases.entries import with_distinct_ids
from ..text.decoding import TextFile
from .concepts import XmlTermbase, concept_in
from .elements import Element, local_name, root_name, whole_tree
from .tbx_writing import concept_markup, templates

_VERSIONS = {"martif": 2, "tbx": 3}


def tbx_version_of(file: TextFile) -> int | None:
    """Return a TBX file's version, 2 or 3, or None if it is in another format."""
    is_xml = not is_container(file) and isinstance(format_of(file), XmlTermbase)
    return _VERSIONS.get(root_name(file) or "") if is_xml else None


def _append(parent: Element, child: Element) -> None:
    """On a line of its own, as far indented as the last one."""
    if len(parent):
        child.tail, parent[-1].tail = (
            parent[-1].tail,
            parent[-2].tail if parent[1:] else parent.text,
        )
    parent.append(child)


def _parsed(concept: ListedConcept, parts: dict[str, str], root: Element) -> Element:
    element = etree.fromstring(concept_markup(concept, parts), etree.XMLParser(huge_tree=True))
    for part in element.iter():
        part.tag = etree.QName(etree.QName(root).namespace, part.tag)
    return element


def merged_tbx(
    file: TextFile, concepts: Iterable[ListedConcept], languages: Sequence[str]
) -> Iterator[str]:
    """Yield the text of a user's TBX file, with the concepts and translations that it lacks.

    languages: Those of the concepts, the source first.
    """
    root = (tree := whole_tree(file)).getroot()
    if (body := root.find("{*}text/{*}body")) is None:
        raise fault(file.path, None, "this TBX file has no <body> to add entries to.")
    parts = templates(_VERSIONS[local_name(root)])
    entries = body.findall("{*}termEntry") + body.findall("{*}conceptEntry")
    additions = Additions.to(file.path, [concept_in(file, x) for x in entries], concepts, languages)
    for number, concept in additions.translations.items():
        for language in _parsed(concept._replace(fields=()), parts, root):
            _append(entries[number], language)
    for concept in with_distinct_ids(additions.concepts, root.xpath("//@id")):
        _append(body, _parsed(concept, parts, root))
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n{etree.tostring(tree, encoding="unicode")}\n'
