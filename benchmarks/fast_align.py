"""Train fast_align in both directions on a `|||` file, and write its links: PAIRS OUTPUT."""

import sys
from pathlib import Path

import systran_align

pairs, output = sys.argv[1:]
tables = f"{output}.forward", f"{output}.backward"
systran_align.generate_alignment_probabilities(
    pairs, *tables, favor_diagonal=True, optimize_tension=True, variational_bayes=True
)
lines = [line.split(" ||| ") for line in Path(pairs).read_text("utf8").splitlines()]
sides = ([line[side].split() for line in lines] for side in (0, 1))
with Path(output).open("w") as file:
    for result in systran_align.Aligner(*tables).align_batch(*sides):
        print(*(f"{i}-{j}" for i, j in result["alignments"]), file=file)
