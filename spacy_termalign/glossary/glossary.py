"""A glossary as a plain value. Its public subclass in `jobs` can also make and write one."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from .exclusion import all_spellings, term_key
from .records import Entry, word_class
from .review import Review


@dataclass
class BaseGlossary:
    """Entries, best first. It can be iterated, indexed and measured like a list."""

    source_lang: str
    target_lang: str
    entries: list[Entry] = field(repr=False)
    # The review page hands on the earlier decisions, also those that no entry shows.
    _review: Review | None = field(default=None, repr=False, compare=False)
    # Entries below the threshold of termhood, which a reviewer can still browse on that page.
    _past_the_cut: list[Entry] = field(default_factory=list, repr=False, compare=False)
    # All entries before any limit was applied. The page's downloads keep this order.
    _found: list[Entry] = field(default_factory=list, repr=False, compare=False)

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)

    @cached_property
    def _by_spelling(self) -> dict[str, list[Entry]]:
        index: dict[str, list[Entry]] = {}
        for entry in self.entries:
            for key in all_spellings(entry.source, entry.source_forms, self.source_lang):
                index.setdefault(key, []).append(entry)
        return index

    def get(self, term: str, *, pos: str | None = None) -> Entry | None:
        """Return the entry of a source term, in any case, number or hyphenation, or None.

        pos: "NOUN", "VERB" or "ADJ", where a term has several entries. By default it is the first.
        """
        found = self._by_spelling.get(term_key(term, self.source_lang), ())
        fitting = [entry for entry in found if pos in (None, entry.pos, word_class(entry.pos))]
        return min(fitting, key=lambda entry: entry.source != term, default=None)

    def __contains__(self, item: object) -> bool:
        return self.get(item) is not None if isinstance(item, str) else item in self.entries

    def __getitem__(self, index: int | str) -> Entry:
        """Return the entry at an index, or that of a source term as `get` finds it."""
        if not isinstance(index, str):
            return self.entries[index]
        if (entry := self.get(index)) is None:
            raise KeyError(index)
        return entry
