"""Adding concepts to a copy of a user's TBX file, in that file's style, dialect and layout."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from ...glossary.termbase import ListedConcept, ListedTerm
from ..archives import is_container
from ..files import fault
from ..multilingual import language_tag
from ..registry import format_of
from ..termbases.additions import Additions, with_own_fields
from ..termbases.entries import with_distinct_ids
from ..text.decoding import TextFile
from .concepts import CONCEPTS, LANGUAGES, XmlTermbase, concept_in, stated_language
from .editing import XmlCopy
from .elements import Element, local_name, root_name
from .tbx_writing import concept_markup, language_markup, templates, terms_markup

_VERSIONS = {"martif": 2, "tbx": 3}
# In TBX 3, each data category belongs to a module, and the smaller dialects lack some modules.
_MIN_CATEGORIES = "partOfSpeech", "administrativeStatus"
_DIALECT_MODULES = {"tbx-core": (), "tbx-min": ("min",)}
_CATEGORY = re.compile(r'<(termNote|descrip) type="(\w+)">(.*)</\1>')
_LINE = re.compile(r"((?:  )*)(<.*)\n")
_CONCEPT_DEPTH = 3


def tbx_version_of(file: TextFile) -> int | None:
    """Return a TBX file's version, 2 or 3, or None if it is in another format."""
    is_xml = not is_container(file) and isinstance(format_of(file), XmlTermbase)
    return _VERSIONS.get(root_name(file) or "") if is_xml else None


def _children(parent: Element, names: Iterable[str]) -> list[Element]:
    return list(parent.iterchildren(*(f"{{*}}{name}" for name in names)))


def _category(body: Element, match: re.Match[str]) -> str:
    """Spell a data category in the file's style, or as a note if its dialect lacks it."""
    root, (markup, category, value) = body.getroottree().getroot(), match.group(0, 2, 3)
    module = "min" if category in _MIN_CATEGORIES else "basic"
    if module not in _DIALECT_MODULES.get(root.get("type", "").lower(), (module,)):
        return f"<note>{category}: {value}</note>"
    if root.get("style", "").lower() != "dct":
        return markup
    namespace = f"http://www.tbxinfo.net/ns/{module}"
    prefix = next((name for name, uri in body.nsmap.items() if name and uri == namespace), None)
    declaration = "" if prefix else f' xmlns:{module}="{namespace}"'
    return f"<{prefix or module}:{category}{declaration}>{value}</{prefix or module}:{category}>"


def _indentation(copy: XmlCopy, element: Element) -> str:
    """Return the line end and the white space before an element, or "" if it starts no line."""
    start = copy.outer(element).start
    found = re.search(r"(\r\n|\r|\n)[ \t]*\Z", copy.text[max(start - 100, 0) : start])
    return found[0] if found else ""


def _own_templates(copy: XmlCopy, body: Element, entries: list[Element]) -> dict[str, str]:
    """Adapt the templates to a file. Each line then starts with its line end."""
    parts = templates(_VERSIONS[local_name(copy.root)])
    if body.find(".//{*}ntig") is not None and body.find(".//{*}tig") is None:
        grouped = r"            <termGrp>\n\g<0>            </termGrp>\n"
        parts["term"] = re.sub(r" *<term>.*\n{grammar}", grouped, parts["term"])
        parts["term"] = parts["term"].replace("tig>", "ntig>")
    outer, inner = "\n      ", "\n        "
    for entry in entries[-1:]:
        outer, inner = (_indentation(copy, x) for x in (entry, next(entry.iterfind("*"), entry)))

    def indented(line: re.Match[str]) -> str:
        depth = len(line[1]) // 2 - _CONCEPT_DEPTH
        if not inner.startswith(outer) or not outer:  # each entry is one line
            return line[2] if depth or line[2].startswith("</") else outer + line[2]
        return outer + inner.removeprefix(outer) * depth + line[2]

    def adapted(template: str) -> str:
        template = _LINE.sub(indented, _CATEGORY.sub(partial(_category, body), template))
        return (
            re.sub(r"</?(?=\w+[ >])", rf"\g<0>{body.prefix}:", template)
            if body.prefix
            else template
        )

    return {name: adapted(template) for name, template in parts.items()}


def _append(copy: XmlCopy, parent: Element, markup: str) -> None:
    """Add markup after an element's last child."""
    last, outer = next(parent.iterchildren("{*}*", reversed=True), None), copy.outer(parent)
    if copy.content(parent).stop == outer.stop:  # <body/>
        name = re.split(r"[\s/]", copy.text[outer])[0][1:]
        copy.replace(slice(outer.stop - 2, outer.stop), f">{markup}</{name}>")
    else:
        end = copy.content(parent).start if last is None else copy.outer(last).stop
        copy.replace(slice(end, end), markup)


def _add_terms(
    copy: XmlCopy, entry: Element, terms: list[ListedTerm], parts: dict[str, str]
) -> None:
    """Add the terms of one language to an entry, which may have an empty place for them."""
    lang = language_tag(terms[0].lang)
    own = [x for x in _children(entry, LANGUAGES) if language_tag(stated_language(x)) == lang]
    if not own:
        _append(copy, entry, language_markup(terms, parts))
        return
    # Only a new <langSet> has a place for a definition that is this translation's alone.
    fields = (
        ("note", f"{name}: {x}") if name == "definition" else (name, x)
        for name, x in terms[0].fields
    )
    markup = terms_markup([terms[0]._replace(fields=tuple(fields)), *terms[1:]], parts)
    # An empty term with a status is no free place, since the new one would inherit that.
    groups = _children(own[0], ("tig", "ntig", "termSec"))
    if empty := [group for group in groups if not "".join(group.itertext()).strip()]:
        copy.replace(copy.outer(empty[0]), markup.lstrip())
    else:
        _append(copy, own[0], markup)


def merged_tbx(
    file: TextFile, concepts: Iterable[ListedConcept], languages: Sequence[str]
) -> Iterator[bytes]:
    """Yield the bytes of a user's TBX file, with the concepts and translations that it lacks.

    languages: Those of the concepts, the source first.
    """
    copy = XmlCopy(file)
    if (body := copy.root.find("{*}text/{*}body")) is None:
        raise fault(file.path, None, "this TBX file has no <body> to add entries to.")
    entries = _children(body, CONCEPTS)
    parts = _own_templates(copy, body, entries)
    codes = (stated_language(x) for entry in entries[::-1] for x in _children(entry, LANGUAGES))
    spellings = {language_tag(code): code for code in codes if code}

    def with_own_codes(concept: ListedConcept) -> ListedConcept:
        terms = (x._replace(lang=spellings.get(x.lang, x.lang)) for x in concept.terms)
        return concept._replace(terms=tuple(terms))

    additions = Additions(file.path, [concept_in(file, x) for x in entries], concepts, languages)
    for number, concept in additions.translations.items():
        concept = with_own_codes(concept._replace(terms=with_own_fields(concept)))
        for lang in concept.texts_by_language:
            _add_terms(copy, entries[number], concept.terms_in([lang]), parts)
    if new := list(with_distinct_ids(additions.concepts, copy.root.xpath("//@id"))):
        _append(copy, body, "".join(concept_markup(with_own_codes(x), parts) for x in new))
    additions.report()
    yield copy.to_bytes()
