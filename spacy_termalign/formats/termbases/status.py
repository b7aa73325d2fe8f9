"""How termbases say that a term is a synonym, or must not be used."""

import re
from collections.abc import Iterator, Mapping, Sequence

from ...glossary.records import Entry
from ..pairs import FORBIDDEN, Segment

VARIANT_COLUMNS = "source_synonyms", "source_forbidden", "target_synonyms", "target_forbidden"
_FORBIDDING = re.compile(
    r"deprecated|superseded|forbidden|obsolete|not ?recommended|prohibited|do not use",
    re.IGNORECASE,
)


def is_forbidding(status: str) -> bool:
    """TBX adds to the word, as in "deprecatedTerm-admn-sts"."""
    return bool(_FORBIDDING.match(status.strip()))


def variants_of(entry: Entry) -> dict[str, Sequence[str]]:
    """By their columns in a table. They stand on the side of the entry's translation."""
    side = "target" if entry.side == "source" else "source"
    return {f"{side}_synonyms": entry.synonyms, f"{side}_forbidden": entry.forbidden}


def with_variants(segment: Segment, variants: Mapping[str, Sequence[str]]) -> Iterator[Segment]:
    """An entry's own pair, and one for each of its variants."""
    yield segment
    for column, texts in variants.items():
        for text in filter(str.strip, texts):
            if column.startswith("source"):
                yield segment._replace(source=text)
            else:
                skip = FORBIDDEN if column.endswith("forbidden") else segment.skip
                yield segment._replace(target=text, skip=skip)
