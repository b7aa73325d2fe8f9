"""What the benchmarks share: their input, and timing a whole process."""

import re
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

import spacy_termalign as termalign

TERMALIGN = [Path(sys.executable).with_name("termalign")]
# A word that occurs no more often than this is rare, and each copy of a corpus gets its own.
RARE_COUNT = 3
_LOOK_SECONDS = 0.1

Pair = tuple[str, str]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def measure(*command: object, with_memory: bool = False) -> Cost:
    """Wall time and the peak memory of all its processes together, on Linux.

    A page that processes share counts once. Looking takes time, so a timed run leaves it out.
    """
    started, peak = time.perf_counter(), 0
    with psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL) as process:
        while with_memory and process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_full_info().pss for member in family))
            time.sleep(_LOOK_SECONDS)
    if process.returncode:
        sys.exit(f"failed: {command}")
    return Cost(time.perf_counter() - started, peak / 1e6)


def write_bars(path: Path, pairs: Iterable[Pair], *, tokenize: bool) -> Path:
    with path.open("w", encoding="utf8") as file:
        for pair in pairs:
            sides = (" ".join(re.findall(r"\w+|\S", side)) for side in pair) if tokenize else pair
            print(*sides, sep=" ||| ", file=file)
    return path


def copies(pairs: termalign.Pairs, n_copies: int) -> Iterable[Pair]:
    """The corpus over and over, with new rare words each time, so that the vocabulary grows."""
    word = re.compile(r"[^\W\d_]{4,}")
    counts = Counter(w.lower() for pair in pairs for side in pair for w in word.findall(side))
    for copy in range(n_copies):
        # After the first letter, so that the stems are new as well.
        mark = chr(ord("a") + copy % 26) + chr(ord("a") + copy // 26) if copy else ""

        def renamed(match: re.Match[str], mark: str = mark) -> str:
            is_rare = counts[match[0].lower()] <= RARE_COUNT
            return match[0][0] + mark + match[0][1:] if is_rare else match[0]

        for source, target in pairs:
            yield word.sub(renamed, source), word.sub(renamed, target)


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
