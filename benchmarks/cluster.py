"""`extract` on Dask's workers, one for each core, against the same cores alone. Needs [dask]."""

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
    print_row("pairs", "seconds alone", "seconds on Dask", "ratio", "the same bytes")
    with TemporaryDirectory() as name:
        for size in sizes:
            text = write_bars(Path(name, "pairs.txt"), copies(pairs, size), tokenize=False)
            extract = *TERMALIGN, "extract", text, "-s", pairs.source_lang, "-t", pairs.target_lang
            outputs = Path(name, "alone.jsonl"), Path(name, "dask.jsonl")
            alone = measure(*extract, "-o", outputs[0]).seconds
            shared = measure(*extract, "-o", outputs[1], "--scheduler", "local").seconds
            is_same = outputs[0].read_bytes() == outputs[1].read_bytes()
            times = f"{alone:.0f}", f"{shared:.0f}", f"{shared / alone:.2f}"
            print_row(f"{size * len(pairs):,}", *times, is_same)


if __name__ == "__main__":
    typer.run(main)
