"""Writing TBX. Version 2 is the default, since OmegaT and Weblate read only that.

The markup is a table of templates, which the review page fills too for its own download.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from xml.sax.saxutils import escape

from ...glossary.concepts import BaseTermbase
from ...glossary.glossary import BaseGlossary
from ...glossary.termbase import ListedConcept, ListedTerm
from ...lang.codes import current_tag
from ...lang.genders import GENDERS
from ...reporting import TermalignError
from ..pairs import Languages
from ..termbases.columns import Heading, parse_heading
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
        "untranslatable": line(4, "<note>Do not translate</note>"),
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
def _heading(text: str) -> Heading:
    return parse_heading(text, Languages())


def _markup(level: str, fields: Iterable[tuple[str, str]], parts: dict[str, str]) -> str:
    """A field for which TBX has no category at this level becomes a note under its heading."""
    markup = []
    for name, value in fields:
        heading = _heading(name)
        category = f"{level} {heading.meaning}"
        # What is about one language does not hold for the whole concept.
        if category not in parts or (heading.about and level == "concept"):
            category, value = f"{level} note", f"{name}: {value}" if name else value
        markup.append(parts[category].format(text=_escaped(value)))
    return "".join(markup)


def _term(term: ListedTerm, parts: dict[str, str], *, has_status: bool) -> str:
    grammar, others = dict[str, str](pos=term.pos or ""), []
    for heading, value in term.fields:
        meaning = _heading(heading).meaning
        if meaning == "gender" and value.lower() in GENDERS and meaning not in grammar:
            grammar[meaning] = value.lower()
        elif heading == "termType" and value in _TERM_TYPES:
            grammar[heading] = value
        elif meaning != "definition":
            others.append((heading, value))
    if has_status and not (term.unknown_status and term.status == "admitted"):
        grammar["status"] = term.status
    # A dialect may have notes in place of some of these, and notes must come last.
    markup = sorted((parts[x] for x in grammar.values() if x), key=lambda x: "note>" in x)
    return parts["term"].format(
        text=_escaped(term.text), grammar="".join(markup), fields=_markup("term", others, parts)
    )


def terms_markup(terms: Sequence[ListedTerm], parts: dict[str, str]) -> str:
    """Return the terms of one language as XML. `parts` are the `templates` of a version."""
    has_status = any(term.status != "admitted" for term in terms)
    return "".join(_term(term, parts, has_status=has_status) for term in terms)


def language_markup(terms: Sequence[ListedTerm], parts: dict[str, str]) -> str:
    """Return a <langSet> or <langSec> with the terms of one language."""
    fields = (x for term in terms for x in term.fields if _heading(x[0]).meaning == "definition")
    return parts["language"].format(
        lang=_escaped(terms[0].lang),
        fields=_markup("language", dict.fromkeys(fields), parts),
        terms=terms_markup(terms, parts),
    )


def concept_markup(concept: ListedConcept, parts: dict[str, str]) -> str:
    """Return one concept as XML. `parts` are the `templates` of a version."""
    languages = dict.fromkeys(term.lang for term in concept.terms)
    fields = (
        x for x in concept.fields if _heading(x[0]).meaning != "concept" or x[1] != concept.id
    )
    flag = parts["untranslatable"] if concept.is_untranslatable else ""
    return parts["concept"].format(
        id=concept.id,
        fields=flag + _markup("concept", fields, parts),
        languages="".join(
            language_markup([term for term in concept.terms if term.lang == lang], parts)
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
    parts, concepts = templates(version), [concept for concept in concepts if concept.terms]
    if not concepts:
        raise TermalignError(
            "There is no entry to write, and a TBX file can't be empty. Relax the limits, or write "
            "another format."
        )
    yield parts["opening"].format(lang=_escaped(current_tag(source_lang)))
    for concept in with_distinct_ids(map(_with_xml_id, concepts)):
        yield concept_markup(concept, parts)
    yield parts["closing"]


def as_tbx(result: BaseGlossary | BaseTermbase, version: int) -> Iterator[str]:
    """Yield a glossary or a termbase as a TBX file of version 2 or 3, in pieces."""
    return concepts_as_tbx(concepts_of(result), result.source_lang, version)
