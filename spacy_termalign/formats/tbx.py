"""Glossaries as TBX-Basic, version 2, which is the one that most translation tools import."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from lxml import etree

from .markup import XML_LANG, add, serialise

if TYPE_CHECKING:
    from ..glossary.glossary import Glossary

_DOCTYPE = '<!DOCTYPE martif SYSTEM "TBXBasiccoreStructV02.dtd">'


def glossary_as_tbx(glossary: "Glossary") -> Iterator[str]:
    root = etree.Element("martif", {"type": "TBX-Basic", XML_LANG: glossary.source_lang})
    header = add(root, "martifHeader")
    add(add(add(header, "fileDesc"), "sourceDesc"), "p", "Extracted by spacy-termalign")
    add(add(header, "encodingDesc"), "p", "TBXBasicXCSV02.xcs", type="XCSURI")
    body = add(add(root, "text"), "body")
    used: Counter[str] = Counter()
    for entry in glossary:
        # An id depends on the term alone, so that importing a later run updates the same entries.
        digest = hashlib.sha256(entry.source.encode()).hexdigest()[:12]
        used[digest] += 1
        suffix = f"-{used[digest]}" if used[digest] > 1 else ""
        concept = add(body, "termEntry", id=f"t{digest}{suffix}")
        note = (
            f"Score {entry.score:.2f}; so translated in {entry.pair_count} of {entry.count} uses."
        )
        if entry.rivals:
            note += f" Also: {'; '.join(map(str, entry.rivals))}."
        add(concept, "note", note if entry.target else "No translation was found.")
        example = entry.example
        for lang, term, context in (
            (glossary.source_lang, entry.source, example and example.source),
            (glossary.target_lang, entry.target, example and example.target),
        ):
            if term:
                group = add(add(concept, "langSet", lang=lang), "tig")
                add(group, "term", term)
                if context:
                    add(group, "descrip", context, type="context")
    yield serialise(root, _DOCTYPE)
