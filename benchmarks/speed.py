"""Time termalign and its peers as whole processes, taken in turn. Needs the [bench] extra."""

import shutil
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import typer
from common import TERMALIGN, copies, measure, print_row, write_bars

import spacy_termalign as termalign

SAMPLE = Path(__file__).parents[1] / "assets" / "sample.tmx"
WITHOUT_TORCH = "import sys; sys.modules['torch'] = None; import spacy"


def main(corpus: Path, rounds: int = 3) -> None:
    pairs = termalign.read(corpus)
    languages = "-s", pairs.source_lang, "-t", pairs.target_lang
    with TemporaryDirectory() as name:
        folder = Path(name)
        tokens = write_bars(folder / "tokens.txt", pairs, tokenize=True)
        # The second copy has rare words that the model has not seen.
        unseen = list(copies(pairs, 2))[len(pairs) :]
        new = write_bars(folder / "new.txt", unseen, tokenize=True)
        links, model = folder / "x.align", folder / "model"
        align = *TERMALIGN, "align", "--tokenized", "-o", links
        extract = *TERMALIGN, "extract", corpus, *languages, "-o", folder / "x.tbx"
        eflomal = Path(sys.executable).with_name("eflomal-align"), "--overwrite", "-i", tokens
        cache = folder / "cache"
        first_run = "env", f"NUMBA_CACHE_DIR={cache}", *TERMALIGN, "extract"
        jobs = {
            "fast_align": (
                sys.executable,
                Path(__file__).with_name("fast_align.py"),
                tokens,
                links,
            ),
            "eflomal": (*eflomal, "-f", links, "-r", folder / "reverse.align"),
            "align --tokenized": (*align, tokens),
            "extract": extract,
            "align --tokenized --model": (*align, new, "--model", model),
            "extract, the sample": (*TERMALIGN, "extract", SAMPLE, "-o", folder / "sample.tbx"),
            "the same, on its first run": (*first_run, SAMPLE, "-o", folder / "sample.tbx"),
            "import spacy, without torch": (sys.executable, "-c", WITHOUT_TORCH),
        }
        measure(*TERMALIGN, "train", tokens, "--tokenized", *languages, "-o", model)
        measure(*extract)  # fills the cache of compiled code
        runs = []
        for _ in range(rounds):
            shutil.rmtree(cache, ignore_errors=True)
            runs.append({job: measure(*command) for job, command in jobs.items()})
    print_row("job", "median seconds", "range", "pairs a second")
    for job in jobs:
        seconds = sorted(run[job].seconds for run in runs)
        spread, rate = f"{seconds[0]:.1f}–{seconds[-1]:.1f}", len(pairs) / median(seconds)
        print_row(job, f"{median(seconds):.2f}", spread, f"{rate:,.0f}")


if __name__ == "__main__":
    typer.run(main)
