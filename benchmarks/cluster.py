"""One worker against two, and the bytes that pass between them and the client. Needs [dask]."""

import resource
import time
from collections import Counter
from pathlib import Path
from typing import Annotated
from unittest.mock import patch

import typer
from common import copies, print_row
from distributed import Client

import spacy_termalign as termalign
from spacy_termalign.cluster import driver

_answers = driver._Run._answers
WARM_UP_PAIRS = 1000


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6


class Traffic(Counter):
    """Bytes to and from all workers. A table is sparse, and only passes of EM ask for one."""

    def answers(self, run, reports):
        answers = list(_answers(run, reports))
        sent = sum(end - start for start, end in answers)
        received = sum(len(value) for report in reports for value in report.question.values)
        self["all"] += sent + received
        self["rounds"] += 1
        if b"csr_array" in reports[0].question.values[0][:100]:
            self["pass out"], self["pass in"] = sent, received
        return answers


def run(pairs, languages, n_workers):
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": 0}
    with Client(n_workers=n_workers, threads_per_worker=1, **local) as client:
        termalign.extract(termalign.blank(*languages), pairs[:WARM_UP_PAIRS], client=client)
        traffic, started = Traffic(), time.perf_counter()
        with patch.object(driver._Run, "_answers", lambda *given: traffic.answers(*given)):
            glossary = termalign.extract(termalign.blank(*languages), pairs, client=client)
        seconds, memory = time.perf_counter() - started, client.run(peak_megabytes)
    megabytes = (f"{traffic[name] / 1e6:.1f}" for name in ("pass out", "pass in", "all"))
    cells = f"{seconds:.0f}", f"{max(memory.values()):.0f}", *megabytes, traffic["rounds"]
    print_row(f"{len(pairs):,}", n_workers, *cells)
    return glossary


def main(
    corpus: Path, sizes: Annotated[list[int], typer.Argument(help="Numbers of copies.")]
) -> None:
    read = termalign.read(corpus)
    moved = "MB out, last pass", "MB in, last pass", "MB in all, without the text", "exchanges"
    print_row("pairs", "workers", "seconds", "peak MB a worker", *moved)
    for size in sizes:
        pairs = list(copies(read, size))
        one, two = (run(pairs, (read.source_lang, read.target_lang), n) for n in (1, 2))
        print(f"{len(one):,} entries, and {len(set(one) - set(two))} differ with two workers")


if __name__ == "__main__":
    typer.run(main)
