"""The status of a term in TBX, as the standard's dialects and Weblate mark it."""

from collections.abc import Iterator

from ..termbases.status import is_forbidding
from .elements import Element, local_name

_STATUS_NAMES = (
    "administrativestatus",
    "normativeauthorization",
    "usagestatus",
    "termstatus",
    "status",
)
_LEVELS = "tig", "ntig", "termGrp", "termSec", "langSet", "langSec", "termEntry", "conceptEntry"
# Weblate's own, which it takes to be about the translation wherever in the entry they stand.
_WEBLATE_STATUSES = "forbidden", "obsolete"


def weblate_flags(entry: Element) -> list[str]:
    return [flag.strip() for flag in entry.get("weblate-flags", "").split(",")]


def _notes(level: Element) -> Iterator[tuple[str, str]]:
    """The type and value of what is said at this level, in lower case."""
    for child in level:
        if (name := local_name(child)) not in _LEVELS:
            if name.endswith("Grp"):
                yield from _notes(child)
            elif name:
                yield (child.get("type") or name).lower(), (child.text or "").strip().lower()


def _statuses(level: Element) -> Iterator[str]:
    for name, value in _notes(level):
        if name in _STATUS_NAMES:
            yield value
        elif value == "true" and name in ("forbidden", "preferred"):  # as Phrase has it
            yield name


def _levels(term: Element) -> list[Element]:
    """From the term's own group up to its entry."""
    return [level for level in term.iterancestors() if local_name(level) in _LEVELS]


def is_preferred(term: Element) -> bool:
    return any(status.startswith("preferred") for status in _statuses(term.getparent()))


def is_forbidden(term: Element) -> bool:
    *_, entry = levels = _levels(term)
    if len(terms := list(entry.iter("{*}term"))) == 2:
        beside = (status for other in terms for status in _statuses(other.getparent()))
        if any(status in _WEBLATE_STATUSES for status in beside):
            return True
    own = (status for level in levels for status in _statuses(level))
    return "forbidden" in weblate_flags(entry) or any(map(is_forbidding, own))


def is_untranslatable(entry: Element) -> bool:
    """In Weblate, such a term is to stay as it is."""
    notes = (
        note for level in entry.iter() if local_name(level) in _LEVELS for note in _notes(level)
    )
    is_noted = any(x in (("translation needed", "no"), ("translationnote", "no")) for x in notes)
    return is_noted or "read-only" in weblate_flags(entry)
