"""An entry's figures as a sentence, for formats that have no place for them but a note."""

from collections.abc import Callable

from ...glossary.concepts import Concept
from ...glossary.records import Entry

# The review page fills these too.
SENTENCES = {
    "found": "Score {score}; so translated in {pair_count} of {count} uses.",
    "decided": "Set in review.",
    "rivals": "Also: {terms}.",
    "synonyms": "Allowed: {terms}.",
    "forbidden": "Forbidden: {terms}.",
}


def note(entry: Entry) -> str:
    """Return an entry's score, counts and other translations as a few sentences."""
    if not entry.target:
        return "No translation was found."
    is_decided = entry.status == "accepted" and not entry.pair_count
    first = SENTENCES["decided" if is_decided else "found"].format(
        score=f"{entry.score:.2f}", pair_count=entry.pair_count, count=entry.count
    )
    lists = {"rivals": entry.rivals, "synonyms": entry.synonyms, "forbidden": entry.forbidden}
    others = (SENTENCES[k].format(terms="; ".join(map(str, x))) for k, x in lists.items() if x)
    return " ".join((first, *others))


def full_note(entry: Entry) -> str:
    """Return a reviewer's definition and note, followed by the entry's `note`."""
    return " ".join(filter(None, (entry.definition, entry.note, note(entry))))


def concept_note(concept: Concept, note_of: Callable[[Entry], str] = note) -> str:
    return " ".join(f"{lang}: {note_of(entry)}" for lang, entry in concept.entries.items())
