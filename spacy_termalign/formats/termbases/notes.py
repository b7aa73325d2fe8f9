"""An entry's figures as a sentence, for formats that have no place for them but a note."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ...glossary.records import Entry


def note(entry: "Entry") -> str:
    if not entry.target:
        return "No translation was found."
    text = f"Score {entry.score:.2f}; so translated in {entry.pair_count} of {entry.count} uses."
    if entry.status == "accepted" and not entry.pair_count:
        text = "Set in review."
    return f"{text} Also: {'; '.join(map(str, entry.rivals))}." if entry.rivals else text
