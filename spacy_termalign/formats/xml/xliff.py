"""XLIFF 1.1, 1.2 and 2.x, with the dialects of Trados, memoQ and Phrase."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...lang.codes import UNKNOWN, same_language
from ...lang.variants import is_bare
from ...reporting import logger
from ..file_languages import Sides, Stated
from ..files import fault
from ..inline.tags import without_phrase_tags
from ..multilingual import Unit, UnitFormat, language_tag
from ..pairs import FORBIDDEN, FUZZY, LOCKED, UNTRANSLATED, Languages, Segment
from ..text.decoding import TextFile
from .editing import XmlCopy
from .elements import XML_LANG, Element, elements, local_name, root_name, text_of

_REJECTED = "a rejected translation"
_PHRASE = "{http://www.memsource.com/mxlf/2.0}"
_CONFIRMED = "translated", "signed-off", "final", "reviewed"


def _inherited(element: Element, *names: str) -> str | None:
    holders = (element, *element.iterancestors())
    return next(
        (value for holder in holders for name in names if (value := holder.get(name))), None
    )


def _is_partial_match(percent: str | None) -> bool:
    return percent is not None and percent.isdecimal() and 0 < int(percent[:4]) < 100


def _is_unconfirmed_in_phrase(unit: Element) -> bool:
    """Its score runs from 0, for no match, to 1.01. "confirmed" is the step of the workflow."""
    is_partial = re.fullmatch(r"0?\.\d*[1-9]0*", unit.get(f"{_PHRASE}score", ""))
    return bool(is_partial) and unit.get(f"{_PHRASE}confirmed") in ("0", "false")


def _trados_statuses(unit: Element) -> dict[str | None, Element]:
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
    if unit.get("approved") == "yes" or state in _CONFIRMED:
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
        or state in _CONFIRMED
        or unit.get("approved") == "yes"
        or trados.get("conf", "").startswith(("Translated", "Approved"))
        or unit.get("{MQXliff}status", "").endswith(("Confirmed", "Proofread"))
        or unit.get(f"{_PHRASE}confirmed", "0") not in ("0", "false")
    )


def _skip_in_version_2(segment: Element) -> str | None:
    substate = segment.get("subState", "").lower()
    if "rejected" in substate:
        return _REJECTED
    return FUZZY if "fuzzy" in substate and segment.get("state") not in _CONFIRMED else None


def _marked_segments(element: Element | None) -> dict[str | None, Element]:
    marks = () if element is None else element.iter("{*}mrk")
    return {mark.get("mid"): mark for mark in marks if mark.get("mtype") == "seg"}


class _Segment(NamedTuple):
    source: Element | None
    target: Element | None
    skip: str | None
    is_handed_in: bool
    locator: str | None = None


def _segments(unit: Element) -> Iterator[_Segment]:
    """Yield a unit's segments. Proposals such as <alt-trans> are nested deeper, and left out."""
    if local_name(unit) == "unit":
        for segment in unit.iterchildren("{*}segment"):
            sides = segment.find("{*}source"), segment.find("{*}target")
            yield _Segment(*sides, _skip_in_version_2(segment), segment.get("state") in _CONFIRMED)
        return
    target = unit.find("{*}target")
    sources, targets = _marked_segments(unit.find("{*}seg-source")), _marked_segments(target)
    statuses = _trados_statuses(unit)
    if sources and targets:
        for number, source in sources.items():
            marks = unit, target, statuses.get(number)
            # Trados numbers the segments of the whole file, and shows no unit's id.
            locator = f"segment {number}".replace("_x0020_", "") if number in statuses else None
            yield _Segment(
                source, targets.get(number), _skip(*marks), _is_handed_in(*marks), locator
            )
    else:
        marks = unit, target, None
        yield _Segment(unit.find("{*}source"), target, _skip(*marks), _is_handed_in(*marks))


def _stated_languages(unit: Element) -> Languages:
    """The file's, unless the source or the target says more, or says otherwise."""
    of_file = Languages(
        language_tag(_inherited(unit, "source-language", "srcLang")),
        language_tag(_inherited(unit, "target-language", "trgLang")),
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
    tags = Stated.of_two(*_stated_languages(unit)).tags
    flags = [flag.strip() for flag in unit.get("weblate-flags", "").split(",")]
    is_locked = _inherited(unit, "translate") == "no" or (file.is_termbase and "read-only" in flags)
    is_from_phrase = any(name.startswith(_PHRASE) for name in unit.attrib)
    for source, target, skip, is_handed_in, locator in _segments(unit):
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


def _code_ids(element: Element | None) -> set[str]:
    codes = () if element is None else element.iterdescendants("{*}*")
    return {code_id for code in codes if (code_id := code.get("id"))}


def _has_moved_codes(source: Element, target: Element, segments: list[_Segment]) -> bool:
    """A translator may move a code within its unit, and its id must not stand there twice."""
    if len(segments) == 1 or _code_ids(target) or not (own := _code_ids(source)):
        return False
    return any(own & (_code_ids(x.target) - _code_ids(x.source)) for x in segments)


class XliffInPlace:
    """The segments of an XLIFF file with their inline codes as the file spells them."""

    def __init__(self, file: TextFile, sides: Sides) -> None:
        if sides.is_turned:
            problem = "tags go from its source to its target, so the languages can't be swapped"
            raise fault(file.path, None, f"{problem}.")
        self._xml = xml = XmlCopy(file)
        self.segments, self._targets = list[Segment](), list[slice]()
        for unit in xml.root.iter("{*}trans-unit", "{*}unit"):
            source_tag, target_tag = Stated.of_two(*_stated_languages(unit)).tags
            is_wanted = source_tag in sides.sources and target_tag in sides.targets
            if is_wanted and _inherited(unit, "translate") != "no":
                segments = list(_segments(unit))
                for source, target, *_ in segments:
                    if source is None or target is None:
                        continue
                    if _has_moved_codes(source, target, segments):
                        logger.warning(
                            f"{file.path}, line {source.sourceline}: copied this segment, since "
                            "its codes stand in the target of another."
                        )
                    else:
                        texts = xml.text[xml.content(source)], xml.text[xml.content(target)]
                        self.segments.append(Segment(source.sourceline, *texts, id=unit.get("id")))
                        self._targets.append(xml.content(target))

    def copy(self, targets: Iterable[str]) -> Iterator[bytes]:
        """The file with this XML in its targets, one for each of `segments`."""
        for old, new in zip(self._targets, targets, strict=True):
            if new != self._xml.text[old] and old.start < old.stop:
                self._xml.replace(old, new)
        yield self._xml.to_bytes()
