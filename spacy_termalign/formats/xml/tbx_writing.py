"""Writing TBX. Version 2 is the default, since OmegaT and Weblate read only that.

The markup is a table of templates, which the review page fills too for its own download.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from xml.sax.saxutils import escape

from ...glossary.concepts import BaseTermbase
from ...glossary.glossary import BaseGlossary
from ...glossary.termbase import Fields, ListedConcept, ListedTerm
from ...lang.codes import current_tag
from ...lang.genders import GENDERS
from ..pairs import Languages
from ..termbases.columns import parse_heading
from ..termbases.entries import concepts_of, with_distinct_ids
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
# Of the standard's two statuses that rule a term out, "deprecated" would make translate-toolkit
# 3.19 take the whole entry for obsolete, and Weblate drop it.
_STATUSES = {"preferred": "preferred", "admitted": "admitted", "forbidden": "superseded"}
_PARTS_OF_SPEECH = {"NOUN": "noun", "PROPN": "properNoun", "VERB": "verb", "ADJ": "adjective"}
_TERM_TYPES = "fullForm", "acronym"


def templates(version: int) -> dict[str, str]:
    """Return the format strings for each part of a TBX file of version 2 or 3, by name."""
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
        "concept": block(3, concept, ' id="{id}"', "{fields}{languages}"),
        "concept definition": line(4, '<descrip type="definition">{text}</descrip>'),
        "concept note": line(4, "<note>{text}</note>"),
        "untranslatable": line(4, '<descrip type="Translation needed">No</descrip>'),
        "language": block(4, language, ' xml:lang="{lang}"', "{fields}{terms}"),
        "language definition": line(5, '<descrip type="definition">{text}</descrip>'),
        "term": block(5, term, "", line(6, "<term>{text}</term>") + "{grammar}{fields}"),
        **{x: term_note("administrativeStatus", f"{y}Term-admn-sts") for x, y in _STATUSES.items()},
        **{pos: term_note("partOfSpeech", name) for pos, name in parts_of_speech.items()},
        **{name: term_note("grammaticalGender", name) for name in GENDERS},
        **{name: term_note("termType", name) for name in _TERM_TYPES},
        "term context": line(6, '<descrip type="context">{text}</descrip>'),
        "term note": line(6, "<note>{text}</note>"),
        "closing": f"    </body>\n  </text>\n</{root}>\n",
    }


def _escaped(text: str) -> str:
    return escape(xml_safe(text), {"\r": "&#13;", '"': "&quot;"})


@cache
def _meaning(heading: str) -> str | None:
    return parse_heading(heading, Languages()).meaning


def _markup(level: str, fields: Fields, parts: dict[str, str]) -> str:
    """A field for which TBX has no category at this level becomes a note under its heading."""
    markup = []
    for heading, value in fields:
        template = parts.get(f"{level} {_meaning(heading)}")
        text = value if template or heading == "note" else f"{heading}: {value}"
        markup.append((template or parts[f"{level} note"]).format(text=_escaped(text)))
    return "".join(markup)


def _term(term: ListedTerm, parts: dict[str, str], *, has_status: bool) -> str:
    grammar: list[str] = [term.pos or ""]
    others = []
    for heading, value in term.fields:
        is_gender = _meaning(heading) == "gender" and value.lower() in GENDERS
        if is_gender or (heading == "termType" and value in _TERM_TYPES):
            grammar.append(value.lower() if is_gender else value)
        elif _meaning(heading) != "definition" and not (term.pos and _meaning(heading) == "pos"):
            others.append((heading, value))
    return parts["term"].format(
        text=_escaped(term.text),
        grammar="".join(parts[name] for name in (*grammar, term.status * has_status) if name),
        fields=_markup("term", tuple(others), parts),
    )


def _language(terms: Sequence[ListedTerm], parts: dict[str, str]) -> str:
    has_status = any(term.status != "admitted" for term in terms)
    definitions = (x for term in terms for x in term.fields if _meaning(x[0]) == "definition")
    return parts["language"].format(
        lang=_escaped(terms[0].lang),
        fields=_markup("language", tuple(dict.fromkeys(definitions)), parts),
        terms="".join(_term(term, parts, has_status=has_status) for term in terms),
    )


def concept_markup(concept: ListedConcept, parts: dict[str, str]) -> str:
    """Return one concept as XML. `parts` are the `templates` of a version."""
    languages = dict.fromkeys(term.lang for term in concept.terms)
    fields = tuple(
        field
        for field in concept.fields
        if _meaning(field[0]) != "concept" or field[1] != concept.id
    )
    return parts["concept"].format(
        id=concept.id,
        fields=parts["untranslatable"] * concept.is_untranslatable
        + _markup("concept", fields, parts),
        languages="".join(
            _language([term for term in concept.terms if term.lang == lang], parts)
            for lang in languages
        ),
    )


def _with_xml_id(concept: ListedConcept) -> ListedConcept:
    """Make the concept's id valid in XML: it must start with a letter, and have no spaces."""
    key = re.sub(r"[^A-Za-z0-9_.-]", "_", concept.id or "")
    return concept._replace(id=key if key[:1].isalpha() else f"c{key}")


def concepts_as_tbx(
    concepts: Iterable[ListedConcept], source_lang: str, version: int
) -> Iterator[str]:
    """Yield a TBX file of version 2 or 3 in pieces, giving each concept a distinct id."""
    parts = templates(version)
    yield parts["opening"].format(lang=_escaped(current_tag(source_lang)))
    for concept in with_distinct_ids(map(_with_xml_id, concepts)):
        yield concept_markup(concept, parts)
    yield parts["closing"]


def as_tbx(result: BaseGlossary | BaseTermbase, version: int) -> Iterator[str]:
    """Yield a glossary or a termbase as a TBX file of version 2 or 3, in pieces."""
    return concepts_as_tbx(concepts_of(result), result.source_lang, version)
