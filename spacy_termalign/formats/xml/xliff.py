"""XLIFF 1.1, 1.2 and 2.x, with the dialects of Trados, memoQ and Phrase."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...lang.codes import UNKNOWN, same_language
from ...lang.variants import is_bare
from ..file_languages import Stated
from ..inline.tags import without_phrase_tags
from ..multilingual import Unit, UnitFormat, language_tag
from ..pairs import FORBIDDEN, FUZZY, LOCKED, UNTRANSLATED, Languages
from ..text.decoding import TextFile
from .elements import XML_LANG, Element, elements, local_name, root_name, text_of

_REJECTED = "a rejected translation"
PHRASE = "{http://www.memsource.com/mxlf/2.0}"
CONFIRMED = "translated", "signed-off", "final", "reviewed"


def inherited(element: Element, *names: str) -> str | None:
    """The value of any of these attributes, on the element or its nearest ancestor with one."""
    holders = (element, *element.iterancestors())
    return next(
        (value for holder in holders for name in names if (value := holder.get(name))), None
    )


def _is_partial_match(percent: str | None) -> bool:
    return percent is not None and percent.isdecimal() and 0 < int(percent[:4]) < 100


def _is_unconfirmed_in_phrase(unit: Element) -> bool:
    """Its score runs from 0, for no match, to 1.01. "confirmed" is the step of the workflow."""
    is_partial = re.fullmatch(r"0?\.\d*[1-9]0*", unit.get(f"{PHRASE}score", ""))
    return bool(is_partial) and unit.get(f"{PHRASE}confirmed") in ("0", "false")


def trados_statuses(unit: Element) -> dict[str | None, Element]:
    """Return Trados's <seg> status elements by segment number.

    A segment that was split is "1 a" there, and "1_x0020_a" in the text.
    """
    statuses = unit.iterfind("{*}seg-defs/{*}seg")
    return {status.get("id", "").replace(" ", "_x0020_"): status for status in statuses}


def _skip(unit: Element, target: Element | None, status: Element | None) -> str | None:
    """Why the translation does not count, if it does not. `status` is Trados's."""
    marks, trados = (dict(() if x is None else x.attrib) for x in (target, status))
    state, qualifier = marks.get("state", ""), marks.get("state-qualifier", "")
    verdicts = qualifier, unit.get("{MQXliff}status", ""), trados.get("conf", "")
    if any(verdict.lower().startswith("rejected") for verdict in verdicts):
        return _REJECTED
    if unit.get("approved") == "yes" or state in CONFIRMED:
        return None
    if state in ("new", "needs-translation"):
        return UNTRANSLATED
    is_fuzzy = state.startswith("needs-") or qualifier == "fuzzy-match"
    if unit.get("{MQXliff}status") == "PreTranslated":
        is_fuzzy |= _is_partial_match(unit.get("{MQXliff}percent"))
    if trados.get("conf", "Draft") == "Draft":
        is_fuzzy |= _is_partial_match(trados.get("percent"))
    return FUZZY if is_fuzzy or _is_unconfirmed_in_phrase(unit) else None


def _is_handed_in(unit: Element, target: Element | None, status: Element | None) -> bool:
    """Whether a translator has done it, unlike a fuzzy match that a tool has put there."""
    marks, trados = (dict(() if x is None else x.attrib) for x in (target, status))
    state = marks.get("state", "")
    return (
        (state.startswith("needs-review") and marks.get("state-qualifier") != "fuzzy-match")
        or state in CONFIRMED
        or unit.get("approved") == "yes"
        or trados.get("conf", "").startswith(("Translated", "Approved"))
        or unit.get("{MQXliff}status", "").endswith(("Confirmed", "Proofread"))
        or unit.get(f"{PHRASE}confirmed", "0") not in ("0", "false")
    )


def _skip_in_version_2(segment: Element) -> str | None:
    substate = segment.get("subState", "").lower()
    if "rejected" in substate:
        return _REJECTED
    return FUZZY if "fuzzy" in substate and segment.get("state") not in CONFIRMED else None


def _marked_segments(element: Element | None) -> dict[str | None, Element]:
    marks = () if element is None else element.iter("{*}mrk")
    return {mark.get("mid"): mark for mark in marks if mark.get("mtype") == "seg"}


class UnitSegment(NamedTuple):
    """A segment's elements, and what its marks say about the translation."""

    source: Element | None
    target: Element | None
    skip: str | None
    is_handed_in: bool
    locator: str | None = None


def unit_segments(unit: Element) -> Iterator[UnitSegment]:
    """Yield a unit's segments. Proposals such as <alt-trans> are nested deeper, and left out."""
    if local_name(unit) == "unit":
        for segment in unit.iterchildren("{*}segment"):
            sides = segment.find("{*}source"), segment.find("{*}target")
            yield UnitSegment(
                *sides, _skip_in_version_2(segment), segment.get("state") in CONFIRMED
            )
        return
    target = unit.find("{*}target")
    sources, targets = _marked_segments(unit.find("{*}seg-source")), _marked_segments(target)
    statuses = trados_statuses(unit)
    if sources and targets:
        for number, source in sources.items():
            marks = unit, target, statuses.get(number)
            # Trados numbers the segments of the whole file, and shows no unit's id.
            locator = f"segment {number}".replace("_x0020_", "") if number in statuses else None
            yield UnitSegment(
                source, targets.get(number), _skip(*marks), _is_handed_in(*marks), locator
            )
    else:
        marks = unit, target, None
        yield UnitSegment(unit.find("{*}source"), target, _skip(*marks), _is_handed_in(*marks))


def stated_languages(unit: Element) -> Languages:
    """The file's, unless the source or the target says more, or says otherwise."""
    of_file = Languages(
        language_tag(inherited(unit, "source-language", "srcLang")),
        language_tag(inherited(unit, "target-language", "trgLang")),
    )
    tags = list(of_file)
    for k, name in enumerate(("source", "target")):
        element = unit.find(f"{{*}}{name}")
        own = language_tag(None if element is None else element.get(XML_LANG))
        is_vaguer = own == UNKNOWN or (is_bare(own) and same_language(own, of_file[k]))
        # Some tools copy the source into the target, with its language.
        if not is_vaguer and own != of_file[1 - k]:
            tags[k] = own
    # Some give both sides one language, and two keys are needed.
    return Languages(*tags) if tags[0] != tags[1] else Languages(tags[0])


def _units(file: TextFile, unit: Element) -> Iterator[Unit]:
    tags = Stated.of_two(*stated_languages(unit)).tags
    flags = [flag.strip() for flag in unit.get("weblate-flags", "").split(",")]
    is_locked = inherited(unit, "translate") == "no" or (file.is_termbase and "read-only" in flags)
    is_from_phrase = any(name.startswith(PHRASE) for name in unit.attrib)
    for source, target, skip, is_handed_in, locator in unit_segments(unit):
        texts = [text_of(file, source), text_of(file, target)]
        if is_from_phrase:
            texts = [without_phrase_tags(text).replace("{j}", " ") for text in texts]
        if "".join(texts).strip():  # and not just structure
            skip = LOCKED if is_locked else skip if texts[1].strip() else UNTRANSLATED
            skip = skip or (FORBIDDEN if "forbidden" in flags else None)
            yield Unit(
                unit.sourceline,
                {tag: [text] for tag, text in zip(tags, texts, strict=True)},
                skip,
                unit.get("id"),
                awaits_review=is_handed_in and skip in (FUZZY, UNTRANSLATED),
                locator=locator,
            )


class Xliff(UnitFormat):
    suffixes = ".xlf", ".xliff", ".sdlxliff", ".mqxliff", ".mxliff", ".txlf"
    shared_suffixes = (".xml",)

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return root_name(file) == "xliff"

    def units(self) -> Iterator[Unit]:
        for unit in elements(self.file, "trans-unit", "unit"):
            yield from _units(self.file, unit)
