"""What a format has to provide.

To add one, put a module anywhere in this folder with a subclass of `PairFormat`, `UnitFormat`,
`StringsFormat` or `DocumentFormat`. `registry.py` finds it, and every command then reads it.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import ClassVar

from ..reporting import TermalignError
from .apps.resources import Resources
from .documents.paragraphs import Paragraph
from .file_languages import OPEN, Sides, Stated, choose_sides
from .file_names import languages_in_name
from .files import shown
from .pairs import Languages, Segment
from .text.decoding import TextFile
from .text.records import SPANS


class Sign(IntEnum):
    """What `is_mine` goes by. Formats are asked in this order, the surest first."""

    FIRST_BYTES = 1
    OPENING = 2
    ANY_LINE = 3
    MOST_LINES = 4


class Format(ABC):
    """A file in some format.

    suffixes: The extensions that name the format.
    shared_suffixes: Those that others have too, so that a file in a folder is looked into.
    """

    suffixes: ClassVar[tuple[str, ...]] = ()
    shared_suffixes: ClassVar[tuple[str, ...]] = ()
    sign: ClassVar[Sign] = Sign.OPENING

    def __init__(self, file: TextFile) -> None:
        self.file = file

    @classmethod
    def is_named_so(cls, file: TextFile) -> bool:
        """Return whether the file's extension names this format."""
        return file.suffix in cls.suffixes

    @classmethod
    @abstractmethod
    def is_mine(cls, file: TextFile) -> bool:
        """Return whether the file's content is in this format. Asked if its name does not say."""


class Input(ABC):
    """Anything that holds pairs: a file, two files that go together, or a project's strings.

    One in two languages gives `pairs`, and `languages` if it names them. One in more gives
    `languages` and `segments`.
    """

    file: TextFile  # the first, if there are several

    @property
    def name(self) -> str:
        """What messages call this input, such as its path."""
        return shown(self.file.path)

    @property
    def named_languages(self) -> Languages | None:
        """The languages in its file name, which count only if its content states none."""
        return languages_in_name(self.file.path)

    def languages(self, wanted: Languages) -> Stated:
        """Return the languages that the input states.

        wanted: A hint, for a heading or a code that could be something else.
        """
        return Stated(OPEN)

    def are_rivals(self, side: int, tags: Sequence[str]) -> bool:
        """Whether these variants of a language give the same text in different ways."""
        return True

    def pairs(self) -> Iterable[Segment]:
        """Return the segments of a bilingual input, in its own direction."""
        raise NotImplementedError

    def segments(self, sides: Sides) -> Iterable[Segment]:
        """Return the segments in the languages and the direction that `choose` gave."""
        return map(self._turned, self.pairs()) if sides.is_turned else self.pairs()

    def _turned(self, segment: Segment) -> Segment:
        if segment.terms is not None:
            raise TermalignError(
                f"{self.name}, line {segment.line}: its terms mark the source, so the languages "
                "can't be taken the other way round."
            )
        # Nor would its spans be on the right side.
        fields = segment.fields and {k: x for k, x in segment.fields.items() if k != SPANS}
        return segment._replace(source=segment.target, target=segment.source, fields=fields)

    def choose(self, wanted: Languages, *, overrules_name: bool = False) -> Sides:
        """Choose the source and the target among its languages, to fit the wanted ones.

        overrules_name: Whether a file name that says otherwise gives a warning, and not an error.
        """
        stated = self.languages(wanted)
        return choose_sides(
            self.name,
            stated,
            wanted,
            self.are_rivals,
            self.named_languages,
            overrules_name=overrules_name,
        )


class PairFormat(Format, Input):
    """One file with both languages, or more."""

    has_columns: ClassVar[bool] = False  # that --columns can pick
    lists_terms: ClassVar[bool] = False  # so that beside memories it is no text to learn from


class StringsFormat(Format):
    """Strings by key, in one language. Its translations are other files.

    may_key_by_text: Whether a project may use its source text as the keys.
    """

    may_key_by_text: ClassVar[bool] = False

    @abstractmethod
    def resources(self) -> Resources:
        """Return the file's strings by key."""

    def language(self) -> str | None:
        """Return the language that the file itself states, or None."""
        return None


class DocumentFormat(Format):
    """Running text in one language."""

    @abstractmethod
    def paragraphs(self) -> Iterable[Paragraph]:
        """Return the paragraphs and headings in reading order, without markup."""
