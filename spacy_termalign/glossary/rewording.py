"""Applying a reviewer's edits to a glossary entry, and merging entries that become equal.

The review page has the same logic in `rewording.js`, so that its downloads equal the files that
Python writes. Change the two together.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import regex

from .decisions import Ruling
from .records import MOST_EXAMPLES, OTHER_SIDE, SIDES, Entry, Example, SideName

_WORD = regex.compile(r"[\p{L}\p{M}\p{N}]+")
_LONGEST_ENDING, _SHORTEST_STEM = 2, 4
_NOWHERE = 0, 0  # the span of an example in which no term is marked
# Merged entries take each of these groups of fields from one of them.
_SINGLE_VALUED = ("pos",), ("source_gender",), ("target_gender",), ("acronym", "long_form")


def _shows(text: str, wording: str) -> bool:
    """Whether the text has every word of `wording`, ignoring case and the words' endings."""
    words = _WORD.findall(wording.lower())
    stems = (word[: max(len(word) - _LONGEST_ENDING, _SHORTEST_STEM)] for word in words)
    # A stem must start a word, so no lower-case letter may precede it. Scripts without case, such
    # as Chinese, may have no spaces, and there it matches anywhere.
    return all(regex.search(rf"(?<!\p{{Ll}}){stem}", text.lower()) for stem in stems)


def _with_examples_of(
    entry: Entry, side: SideName, *, showing: str = "", without: str = ""
) -> Entry:
    """Blank this side of each example that lacks `showing` or that contains `without`.

    An example with both sides blank is dropped.
    """
    blank: dict[str, Any] = {side: "", f"{side}_span": _NOWHERE}
    examples = (
        example
        if _shows(text := getattr(example, side), showing)
        and not (without and _shows(text, without))
        else replace(example, **blank)
        for example in entry.examples
    )
    return replace(entry, examples=tuple(x for x in examples if x.source or x.target))


def _reworded(entry: Entry, side: SideName, text: str) -> Entry:
    """Give one side a new wording. Forms, gender and examples stay only if they still fit."""
    forms = entry.forms(side)
    if text in (getattr(entry, side), *forms):
        return _with_side(entry, side, text, forms, entry.gender(side))
    if side != entry.side:
        picked = next((rival for rival in entry.rivals if rival.text == text), None)
        entry = replace(entry, score=1.0, pair_count=picked.count if picked else 0)
        if picked:
            rivals = tuple(rival for rival in entry.rivals if rival is not picked)
            entry = replace(
                entry, rivals=rivals, examples=(picked.example,) if picked.example else ()
            )
            return _with_side(entry, side, text, picked.forms, picked.gender)
    kept = tuple(form for form in forms if _shows(form, text) and _shows(text, form))
    entry = _with_side(entry, side, text, kept, entry.gender(side) if kept else "")
    return _with_examples_of(entry, side, showing=text)


def _with_side(
    entry: Entry, side: SideName, text: str, forms: tuple[str, ...], gender: str
) -> Entry:
    """Set one side's text, forms and gender. An acronym or long form that is the term follows."""
    changes: dict[str, Any] = {side: text, f"{side}_forms": forms, f"{side}_gender": gender}
    if side == entry.side:
        changes |= {x: text for x in ("acronym", "long_form") if getattr(entry, x) == entry.term}
    return replace(entry, **changes)


def with_details(entry: Entry, details: Mapping[str, Any]) -> Entry:
    """Apply a ruling's other edits, such as the part of speech, acronym and examples."""
    details = dict(details)
    if (contexts := details.pop("contexts", None)) is not None:
        found = {(example.source, example.target): example for example in entry.examples}
        details["examples"] = tuple(
            found.get((source, target)) or Example(source, target, _NOWHERE, _NOWHERE)
            for source, target in contexts
        )
    entry = replace(entry, **details)
    if entry.pos in ("VERB", "ADJ"):
        entry = replace(entry, source_gender="", target_gender="")
    # A missing acronym or long form is the term itself. If the two are equal, both are cleared.
    acronym, long_form = entry.acronym or entry.term, entry.long_form or entry.term
    if acronym == long_form:
        acronym = long_form = ""
    return replace(entry, acronym=acronym, long_form=long_form)


def as_decided(entry: Entry, ruling: Ruling) -> Entry:
    """Return a copy of the entry with the reviewer's edits and the status "accepted".

    ruling: One that accepts the entry. Its status is not checked here.
    """
    for side in SIDES:
        entry = _reworded(entry, side, getattr(ruling, side))
    for text in ruling.forbidden:
        if not _shows(entry.translation, text):
            entry = _with_examples_of(entry, OTHER_SIDE[entry.side], without=text)
    marked = *ruling.synonyms, *ruling.forbidden
    return replace(
        with_details(entry, ruling.details),
        status="accepted",
        synonyms=ruling.synonyms,
        forbidden=ruling.forbidden,
        rivals=tuple(rival for rival in entry.rivals if rival.text not in marked),
    )


def is_typed(example: Example) -> bool:
    """Return whether a reviewer wrote this context. Those of the text have a term marked."""
    return example.source_span == example.target_span == _NOWHERE


def _distinct(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, texts)))


def merged_entry(entries: Sequence[Entry], edited: Sequence[Collection[str]] = ()) -> Entry:
    """Merge accepted entries of one wording into the first, which gives the counts and rivals.

    edited: For each entry, the fields that a reviewer has set. Those win over extracted values.
    """
    first, changes = entries[0], dict[str, Any]()
    if len(entries) == 1:
        return first
    for names in _SINGLE_VALUED:
        typed = [x for x, own in zip(entries, edited, strict=False) if set(own) & set(names)]
        chosen = next((x for x in (*typed, *entries) if getattr(x, names[0])), first)
        changes |= {name: getattr(chosen, name) for name in names}
    for name in ("definition", "note"):
        changes[name] = " ".join(_distinct(getattr(entry, name) for entry in entries))
    for name in ("source_forms", "target_forms", "synonyms", "forbidden"):
        changes[name] = _distinct(text for entry in entries for text in getattr(entry, name))
    changes["synonyms"] = tuple(x for x in changes["synonyms"] if x not in changes["forbidden"])
    marked = *changes["synonyms"], *changes["forbidden"]
    examples: dict[tuple[str, str], Example] = {}
    for x in sorted((x for entry in entries for x in entry.examples), key=is_typed, reverse=True):
        if is_typed(x) or len(examples) < MOST_EXAMPLES:
            examples.setdefault((x.source, x.target), x)
    rivals = tuple(rival for rival in first.rivals if rival.text not in marked)
    return replace(first, **changes, examples=tuple(examples.values()), rivals=rivals)
