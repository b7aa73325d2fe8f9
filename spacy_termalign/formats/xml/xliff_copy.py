"""A copy of an XLIFF file with new targets, which respects its locks and review states."""

import re
from collections.abc import Iterable, Iterator

from ...reporting import logger
from ..file_languages import Sides, Stated
from ..files import fault
from ..pairs import LOCKED, Segment
from ..text.decoding import TextFile
from .editing import XmlCopy
from .elements import Element, local_name
from .xliff import (
    CONFIRMED,
    PHRASE,
    UnitSegment,
    inherited,
    stated_languages,
    trados_statuses,
    unit_segments,
)

_MEMOQ_STATUS, _PHRASE_CONFIRMED = "{MQXliff}status", f"{PHRASE}confirmed"
_NO = "", "0", "false", "no", "unlocked"


def _code_ids(element: Element | None) -> set[str]:
    inline = () if element is None else element.iterdescendants("{*}*")
    return {x.get("id") for x in inline if x.get("id") and local_name(x) not in ("mrk", "sm")}


def _has_moved_codes(source: Element, target: Element, segments: list[UnitSegment]) -> bool:
    """A translator may move a code within its unit, and its id must not stand there twice."""
    if len(segments) == 1 or _code_ids(target) or not (own := _code_ids(source)):
        return False
    return any(own & (_code_ids(x.target) - _code_ids(x.source)) for x in segments)


def _statuses(unit: Element, target: Element) -> list[Element]:
    """Trados's status of a segment, or all of its unit's if the target is not segmented."""
    number = target.get("mid")
    return [status for key, status in trados_statuses(unit).items() if number in (key, None)]


def _is_locked(unit: Element, target: Element) -> bool:
    """Trados, memoQ, Phrase and others each have an attribute "locked", in their own namespace."""
    holders = target, *target.iterancestors(), *_statuses(unit, target)
    marks = (item for holder in holders for item in holder.items())
    return (
        any(key.rpartition("}")[2] == "locked" and x.lower() not in _NO for key, x in marks)
        or inherited(target, "translate") == "no"
        or "read-only" in unit.get("weblate-flags", "")
        or bool(re.search(r"\blocked", inherited(target, "subState", "state") or ""))
    )


def _review_marks(unit: Element, target: Element) -> Iterator[tuple[Element, str, str]]:
    """Yield the attributes to set so that a confirmed or approved target awaits review.

    A target that claims neither needs none.
    """
    if local_name(unit) == "unit":
        # XLIFF 2 has no state for this, and a writer that changes the state must update subState.
        if (segment := target.getparent()).get("state") in CONFIRMED:
            yield segment, "state", "initial"
            yield segment, "subState", "termalign:needs-review"
        return
    whole_target = unit.find("{*}target")
    state, is_approved = whole_target.get("state", ""), unit.get("approved") == "yes"
    if is_approved:
        yield unit, "approved", "no"
    if state in CONFIRMED or state.startswith("x-") or (is_approved and not state):
        yield whole_target, "state", "needs-review-translation"
    for status in _statuses(unit, target):
        if status.get("conf", "").startswith(("Translated", "Approved")):
            yield status, "conf", "Draft"
    if re.search("Confirmed|Proofread", unit.get(_MEMOQ_STATUS, "")):
        yield unit, _MEMOQ_STATUS, "PartiallyEdited"
    if (step := unit.get(_PHRASE_CONFIRMED, "")) not in _NO:
        yield unit, _PHRASE_CONFIRMED, "false" if step == "true" else "0"


class XliffCopy:
    """An XLIFF file whose targets can be replaced.

    segments: Their texts are XML, as the file spells it. The `skip` of a locked one is `LOCKED`.
    is_from_phrase: Whether its inline codes are text, such as "{1}".
    """

    def __init__(self, file: TextFile, sides: Sides) -> None:
        if sides.is_turned:
            problem = "tags go from its source to its target, so the languages can't be swapped"
            raise fault(file.path, None, f"{problem}.")
        self._file, self._xml = file, XmlCopy(file)
        self.segments, self.is_from_phrase = list[Segment](), False
        self._units: dict[Element, Element] = {}  # by target
        for unit in self._xml.root.iter("{*}trans-unit", "{*}unit"):
            self._reject_nested(unit, unit.iterancestors("{*}source", "{*}seg-source", "{*}target"))
            source_tag, target_tag = Stated.of_two(*stated_languages(unit)).tags
            if source_tag in sides.sources and target_tag in sides.targets:
                self._add_segments(unit)
                self.is_from_phrase |= any(name.startswith(PHRASE) for name in unit.attrib)

    def _reject_nested(self, element: Element, holders: Iterable[Element]) -> None:
        for holder in holders:
            problem = f"a <{local_name(element)}> stands inside another segment's text"
            remedy = f"Move it out of the <{local_name(holder)}>"
            raise fault(self._file.path, element.sourceline, f"{problem}. {remedy}.")

    def _add_segments(self, unit: Element) -> None:
        segments = list(unit_segments(unit))
        for source, target, _, _, locator in segments:
            if source is None or target is None:
                continue
            self._reject_nested(target, (x for x in target.iterancestors() if x in self._units))
            if _has_moved_codes(source, target, segments):
                logger.warning(
                    f"{self._file.path}, line {source.sourceline}: copied this segment, since "
                    "its codes stand in the target of another."
                )
                continue
            self._units[target] = unit
            self.segments.append(
                Segment(
                    source.sourceline,
                    self._xml.text[self._xml.content(source)],
                    self._xml.text[self._xml.content(target)],
                    skip=LOCKED if _is_locked(unit, target) else None,
                    id=unit.get("id"),
                    locator=locator,
                )
            )

    def copy(self, targets: Iterable[tuple[str, bool]]) -> Iterator[bytes]:
        """Yield the file with new targets.

        targets: For each of `segments`, its XML and whether it needs review.
        """
        xml, marks = self._xml.unedited(), dict[tuple[Element, str], str]()
        for (target, unit), (new, needs_review) in zip(self._units.items(), targets, strict=True):
            if new != xml.text[xml.content(target)]:
                xml.replace(xml.content(target), new)
            if needs_review:
                marks |= {(x, name): value for x, name, value in _review_marks(unit, target)}
        for (element, name), value in marks.items():
            xml.set_attribute(element, name, value)
        yield xml.to_bytes()
