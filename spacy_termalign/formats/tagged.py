"""Reading pairs with their tags as the file spells them, and writing them with new targets."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from ..execution.spool import SpooledList
from ..reporting import TermalignError
from .files import fault
from .inputs import inputs_of
from .limits import LONGEST_SEGMENT
from .pairs import Languages, Segment
from .tables.copying import delimited_copy, workbook_copy
from .tables.delimited import Delimited
from .tables.xlsx import Workbook
from .text.decoding import TextFile
from .text.jsonl import Jsonl
from .text.parallel import ParallelFiles
from .xml.xliff import Xliff, XliffInPlace


class TaggedInput:
    """One input with all of its pairs, also those that are unfinished or await review.

    segments: Those of an XLIFF file have the XML of their source and target.
    copy: Takes a new target for each segment, and gives a copy of the file with those. It is None
        for a format that can't be copied.
    """

    def __init__(self, files: Iterable[TextFile], asked: Languages) -> None:
        given, *others = inputs_of(files, asked)
        if others:
            raise TermalignError("Tags are placed in one file at a time, and this is several.")
        sides = given.choose(asked, overrules_name=True)
        self.name, self.file, self.languages = given.name, given.file, sides.languages
        self.is_xliff = isinstance(given, Xliff)
        self.segments: Sequence[Segment]
        self.copy: Callable[[Iterable[str]], Iterator[bytes]] | None = None
        if self.is_xliff:
            xliff = XliffInPlace(given.file, sides)
            self.segments, self.copy = xliff.segments, xliff.copy
        elif isinstance(given, Delimited | Workbook | Jsonl | ParallelFiles):
            self.segments = SpooledList(filter(self._is_pair, given.segments(sides)))
            if isinstance(given, Delimited | Workbook):
                self.copy = partial(self._copy_table, isinstance(given, Workbook))
        else:  # the readers of most other formats drop inline codes
            problem = "tags are placed in XLIFF, tables and JSONL, and this is another format"
            raise fault(given.file.path, None, f"{problem}.")

    def _is_pair(self, segment: Segment) -> bool:
        if max(len(segment.source), len(segment.target)) > LONGEST_SEGMENT:
            problem = f"this segment has over {LONGEST_SEGMENT:,} characters"
            raise fault(self.file.path, segment.line, f"{problem}. Split it into paragraphs.")
        return not segment.skip or bool(segment.source)  # and not a table's title

    def _copy_table(self, is_workbook: bool, targets: Iterable[str]) -> Iterator[bytes]:
        both = zip(self.segments, targets, strict=True)
        changed = (old._replace(target=new) for old, new in both if new != old.target)
        return (workbook_copy if is_workbook else delimited_copy)(self.file, changed)
