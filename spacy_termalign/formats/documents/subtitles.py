"""SRT and WebVTT subtitles. Cues are joined, since each language cuts its sentences elsewhere."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

import regex

from ..base import DocumentFormat
from ..files import fault
from ..inline.tags import without_entities
from ..text.decoding import TextFile, clean
from .line_ends import FINISHED, UNSPACED
from .paragraphs import Paragraph

_TIME = r"(?:(\d{1,4}):)?(\d{1,2}):(\d{1,2})(?:[.,:]\d+)?"
_TIMING = re.compile(rf"\s*{_TIME} *--> *{_TIME}")
# Ruby text, tags of style, voice and time, and the positions that SRT borrows from ASS.
_MARKUP = re.compile(r"<rt>[^<>]*+|</?[A-Za-z\d][^<>]*+>|\{\\[^{}]*+\}")
_SPEAKER_DASH = re.compile(r"[-–—](?!\d) ?")
# A sentence that runs over several cues is often marked so at both ends.
_OPEN_END, _OPEN_START = regex.compile(r"(\.\.\.|…)$"), regex.compile(r"^(\.\.\.|…) ?(?=\p{Ll})")
# Many subtitles have no full stops. After such a pause, in seconds, a sentence does not go on.
_PAUSE = 3


class _Cue(NamedTuple):
    start: int
    end: int
    lines: list[str]
    first_line: int  # the number of that in the file


def _seconds(hours: str | None, minutes: str, seconds: str) -> int:
    return 3600 * int(hours or 0) + 60 * int(minutes) + int(seconds)


def _cues(file: TextFile) -> Iterator[_Cue]:
    """Only an empty line ends a block. Those without a timing are WebVTT's header and notes."""
    n_lines = 0
    for _, group in groupby(file.lines(), bool):
        block = list(group)
        timings = [(n, found) for n, line in enumerate(block) if (found := _TIMING.match(line))]
        for (first, timing), (last, _) in pairwise([*timings, (len(block), None)]):
            assert timing
            # Where the blank line is missing, the next cue's number ends this one.
            last -= last < len(block) and block[last - 1].strip().isdecimal()
            lines = [clean(without_entities(_MARKUP.sub("", x))) for x in block[first + 1 : last]]
            times = _seconds(*timing.groups()[:3]), _seconds(*timing.groups()[3:])
            yield _Cue(*times, lines, n_lines + first + 2)
        n_lines += len(block)


class Subtitles(DocumentFormat):
    suffixes = ".srt", ".vtt"

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        start = file.start.lstrip()
        return start.startswith("WEBVTT") or any(map(_TIMING.match, start.splitlines()[:2]))

    def paragraphs(self) -> Iterator[Paragraph]:
        pieces: list[str] = []
        last_end, start = None, 0
        for cue in _cues(self.file):
            is_after_pause = last_end is not None and cue.start - last_end >= _PAUSE
            for number, line in ((n, x) for n, x in enumerate(cue.lines, cue.first_line) if x):
                dash = _SPEAKER_DASH.match(line)
                if pieces and _OPEN_START.match(line):
                    pieces[-1], line = _OPEN_END.sub("", pieces[-1]), _OPEN_START.sub("", line)
                elif pieces and (dash or is_after_pause or FINISHED.search(pieces[-1][-20:])):
                    yield Paragraph(clean("".join(pieces)), line=start)
                    pieces = []
                start = start if pieces else number
                if line := line[dash.end() :] if dash else line:
                    is_joined = pieces and UNSPACED.match(pieces[-1][-1:]) and UNSPACED.match(line)
                    pieces.append(line if is_joined else f" {line}")
                is_after_pause = False
            last_end = cue.end
        if pieces:
            yield Paragraph(clean("".join(pieces)), line=start)
        if last_end is None:
            raise fault(
                self.file.path, None, "it has no subtitles: no line gives a cue's start --> end."
            )
