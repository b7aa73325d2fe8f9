"""A memory without the pairs that are unlikely to be translations."""

from collections.abc import Iterator
from itertools import starmap

from ..execution.spool import SpooledList
from ..formats.pairs import Pair, Pairs
from ..formats.text.decoding import TextFile
from ..formats.xml.tmx import tmx_without
from .outputs import PAIR_WRITERS, AlignedText
from .preparing import Job


def cleaned_memory(job: Job, suffix: str, text: AlignedText) -> Iterator[str] | Iterator[bytes]:
    """In the format of that extension. Of one TMX file it is a copy, which keeps all else."""
    languages, file = text.corpus.languages, TextFile(job.inputs[0], job.encoding)
    if suffix == file.suffix == ".tmx" and len(job.inputs) == 1 and file.path.is_file():
        return tmx_without(file, languages[1], set(text.pairs_that_pass(passing=False)))
    kept = SpooledList(starmap(Pair, text.pairs_that_pass()))
    return PAIR_WRITERS[suffix](Pairs(*languages, kept))
