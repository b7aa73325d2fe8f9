"""Time and peak memory as a corpus grows. 41 copies of 24,500 pairs are a million."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer
from common import TERMALIGN, copies, measure, print_row, write_bars

import spacy_termalign as termalign


def main(
    corpus: Path, sizes: Annotated[list[int], typer.Argument(help="Numbers of copies.")]
) -> None:
    pairs = termalign.read(corpus)
    languages = "-s", pairs.source_lang, "-t", pairs.target_lang
    print_row("job", "pairs", "seconds", "peak MB")
    with TemporaryDirectory() as name:
        for size in sizes:
            for job, output in (("align --tokenized", "x.align"), ("extract", "x.csv")):
                text = Path(name, "pairs.txt")
                write_bars(text, copies(pairs, size), tokenize=job != "extract")
                cost = measure(
                    *TERMALIGN,
                    *job.split(),
                    text,
                    *languages,
                    "-o",
                    Path(name, output),
                    with_memory=True,
                )
                print_row(
                    job, f"{size * len(pairs):,}", f"{cost.seconds:.1f}", f"{cost.megabytes:.0f}"
                )


if __name__ == "__main__":
    typer.run(main)
