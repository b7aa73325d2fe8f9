"""`extract` on Dask's workers, one for each core, against the same cores alone. Needs [dask]."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer
from common import TERMALIGN, copies, measure, print_row, write_bars

import spacy_termalign as termalign
from spacy_termalign.execution.connection import connected


def main(
    corpus: Path, sizes: Annotated[list[int], typer.Argument(help="Numbers of copies.")]
) -> None:
    pairs = termalign.read(corpus)
    print_row("pairs", "seconds alone", "peak MB", "seconds on Dask", "client's MB", "same bytes")
    # The scheduler is in this process, so the command is the client and nothing else.
    with TemporaryDirectory() as name, connected("local") as client:
        for size in sizes:
            text = write_bars(Path(name, "pairs.txt"), copies(pairs, size), tokenize=False)
            extract = *TERMALIGN, "extract", text, "-s", pairs.source_lang, "-t", pairs.target_lang
            outputs = Path(name, "alone.tbx"), Path(name, "dask.tbx")
            alone = measure(*extract, "-o", outputs[0], with_memory=True)
            scheduler = "--scheduler", client.scheduler.address
            shared = measure(*extract, "-o", outputs[1], *scheduler, with_memory=True)
            is_same = outputs[0].read_bytes() == outputs[1].read_bytes()
            print_row(f"{size * len(pairs):,}", *(f"{x:.0f}" for x in (*alone, *shared)), is_same)


if __name__ == "__main__":
    typer.run(main)
