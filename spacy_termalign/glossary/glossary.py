"""A glossary as a plain value. Its public subclass in `jobs` can also make and write one."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from .records import Entry
from .review import Review


@dataclass
class BaseGlossary:
    """Entries, best first. It can be iterated, indexed and measured like a list."""

    source_lang: str
    target_lang: str
    entries: list[Entry] = field(repr=False)
    # The review page hands on the earlier decisions, also those that no entry shows.
    _review: Review | None = field(default=None, repr=False, compare=False)
    # On that page a reviewer can go on to the entries that are unlikely to be terms.
    _past_the_cut: list[Entry] = field(default_factory=list, repr=False, compare=False)
    # Whichever entries are accepted, files have them in this order.
    _found: list[Entry] = field(default_factory=list, repr=False, compare=False)

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)

    def __getitem__(self, index: int) -> Entry:
        return self.entries[index]
