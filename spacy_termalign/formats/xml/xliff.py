"""XLIFF 1.1, 1.2 and 2.x, with the dialects of Trados and memoQ."""

from collections.abc import Iterator

from ...lang.codes import UNKNOWN
from ..multilingual import Unit, fill_unknown, language_tag, paired
from ..pairs import FUZZY, UNTRANSLATED, Contents, Languages
from ..text.decoding import TextFile
from .elements import XML_LANG, Element, elements, local_name, text_of

_LOCKED = "a mark not to translate"
_CONFIRMED = "translated", "signed-off", "final", "reviewed"


def _inherited(element: Element, *names: str) -> str | None:
    holders = (element, *element.iterancestors())
    return next(
        (value for holder in holders for name in names if (value := holder.get(name))), None
    )


def _is_partial_match(percent: str | None) -> bool:
    return percent is not None and percent.isdecimal() and 0 < int(percent[:4]) < 100


def _skip(unit: Element, target: Element | None, number: str | None) -> str | None:
    """Why the translation does not count, if it does not."""
    statuses = [s for s in unit.iterfind("{*}seg-defs/{*}seg") if s.get("id") == number]
    verdicts = unit.get("{MQXliff}status", ""), *(status.get("conf", "") for status in statuses)
    if any(verdict.startswith("Rejected") for verdict in verdicts):
        return "a rejected translation"
    state = "" if target is None else target.get("state", "")
    if unit.get("approved") == "yes" or state in _CONFIRMED:
        return None
    if state in ("new", "needs-translation"):
        return UNTRANSLATED
    is_fuzzy = state.startswith("needs-") or (
        target is not None and target.get("state-qualifier") == "fuzzy-match"
    )
    if unit.get("{MQXliff}status") == "PreTranslated":
        is_fuzzy |= _is_partial_match(unit.get("{MQXliff}percent"))
    for status in statuses:
        if status.get("conf", "Draft") == "Draft":
            is_fuzzy |= _is_partial_match(status.get("percent"))
    return FUZZY if is_fuzzy else None


def _marked_segments(element: Element | None) -> dict[str | None, Element]:
    marks = () if element is None else element.iter("{*}mrk")
    return {mark.get("mid"): mark for mark in marks if mark.get("mtype") == "seg"}


def _segments(unit: Element) -> Iterator[tuple[Element | None, Element | None, str | None]]:
    """Sources, targets, and why they are skipped. Proposals stand deeper, and are never seen."""
    if local_name(unit) == "unit":
        for segment in unit.iterchildren("{*}segment"):
            is_fuzzy = (
                "fuzzy" in segment.get("subState", "") and segment.get("state") not in _CONFIRMED
            )
            yield segment.find("{*}source"), segment.find("{*}target"), FUZZY if is_fuzzy else None
        return
    target = unit.find("{*}target")
    sources, targets = _marked_segments(unit.find("{*}seg-source")), _marked_segments(target)
    if sources and targets:
        for number, source in sources.items():
            yield source, targets.get(number), _skip(unit, target, number)
    else:
        yield unit.find("{*}source"), target, _skip(unit, target, None)


def read_xliff(file: TextFile, wanted: Languages) -> Contents:
    def units() -> Iterator[Unit]:
        for unit in elements(file, "trans-unit", "unit"):
            names = []
            for name, *keys in (
                ("source", "source-language", "srcLang"),
                ("target", "target-language", "trgLang"),
            ):
                own = unit.find(f"{{*}}{name}")
                names.append(
                    _inherited(unit, *keys) or (own is not None and own.get(XML_LANG)) or UNKNOWN
                )
            tags = fill_unknown(
                Languages(*(language_tag(file.path, unit.sourceline, n) for n in names)), wanted
            )
            # Some tools give both sides one language, and two keys are needed.
            tags = (
                tags if tags.source != tags.target else fill_unknown(Languages(tags.source), wanted)
            )
            is_locked = _inherited(unit, "translate") == "no"
            for source, target, skip in _segments(unit):
                texts = [text_of(file, source), text_of(file, target)]
                if "".join(texts).strip():  # and not just structure
                    skip = _LOCKED if is_locked else skip if texts[1].strip() else UNTRANSLATED
                    yield Unit(
                        unit.sourceline, {t: [x] for t, x in zip(tags, texts, strict=True)}, skip
                    )

    return paired(file.path, units(), wanted, lambda: None)
