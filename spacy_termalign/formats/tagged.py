"""Reading pairs with their tags as the file spells them, and writing them with new targets."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

from ..execution.spool import SpooledList
from ..reporting import TermalignError
from .files import fault
from .inline.markup import Syntax
from .inputs import inputs_of
from .limits import LONGEST_SEGMENT
from .pairs import Languages, Segment
from .tables.copying import TableCopy
from .tables.delimited import Delimited
from .tables.xlsx import Workbook
from .text.decoding import TextFile
from .text.jsonl import Jsonl
from .text.parallel import ParallelFiles
from .xml.xliff import Xliff
from .xml.xliff_copy import XliffCopy


class TaggedInput:
    """One input with all of its pairs, also those that are unfinished or await review.

    segments: Those of an XLIFF file have the XML of their source and target.
    copy: Takes each segment's new target and whether that needs review, and gives a copy of the
        file with those. It is None for a format that can't be copied.
    """

    def __init__(self, files: Iterable[TextFile], asked: Languages) -> None:
        given, *others = inputs_of(files, asked)
        if others:
            raise TermalignError("Tags are placed in one file at a time, and this is several.")
        sides = given.choose(asked, overrules_name=True)
        self.name, self.file, self.languages = given.name, given.file, sides.languages
        self.syntax, self._is_workbook = Syntax.HTML, isinstance(given, Workbook)
        self.segments: Sequence[Segment]
        self.copy: Callable[[Iterable[tuple[str, bool]]], Iterator[bytes]] | None = None
        if isinstance(given, Xliff):
            xliff = XliffCopy(given.file, sides)
            self.segments, self.copy = xliff.segments, xliff.copy
            self.syntax = Syntax.PHRASE if xliff.is_from_phrase else Syntax.XLIFF
        elif isinstance(given, Delimited | Workbook | Jsonl | ParallelFiles):
            self.segments = SpooledList(filter(self._is_pair, given.segments(sides)))
            if isinstance(given, Delimited | Workbook):
                self.copy = self._copy_table
        else:  # the readers of most other formats drop inline codes
            problem = "tags are placed in XLIFF, tables and JSONL, and this is another format"
            raise fault(given.file.path, None, f"{problem}.")

    def _is_pair(self, segment: Segment) -> bool:
        if max(len(segment.source), len(segment.target)) > LONGEST_SEGMENT:
            problem = f"this segment has over {LONGEST_SEGMENT:,} characters"
            raise fault(self.file.path, segment.line, f"{problem}. Split it into paragraphs.")
        return not segment.skip or bool(segment.source)  # and not a table's title

    def place_of(self, segment: Segment) -> str:
        """Where a segment stands, for a message. An XLIFF file may be a single line."""
        line = f"line {segment.line}"
        if self.syntax is not Syntax.HTML and (segment.locator or segment.id):
            return f"{line} ({segment.locator or f'unit {segment.id}'})"
        return f"{line} of {segment.locator}" if self._is_workbook and segment.locator else line

    def write_problems(self, targets: Iterable[str]) -> Iterator[str | None]:
        """For each segment, yield why the file can't hold its new target, or None."""
        for old, new in zip(self.segments, targets, strict=True):
            is_cell = self._is_workbook and new != old.target
            yield self._table.obstacle(old._replace(target=new)) if is_cell else None

    @cached_property
    def _table(self) -> TableCopy:
        return TableCopy(self.file, is_workbook=self._is_workbook)

    def _copy_table(self, targets: Iterable[tuple[str, bool]]) -> Iterator[bytes]:
        both = zip(self.segments, targets, strict=True)
        return self._table.with_targets(
            old._replace(target=new) for old, (new, _) in both if new != old.target
        )
