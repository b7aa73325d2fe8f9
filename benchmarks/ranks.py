"""Precision of the first 100 to 500 entries from 1,000 pairs, as Gaussier (1998) reports it.

judgements.en-fr.tsv is model-labelled: a language model judged each entry, without its sentences.
"""

from pathlib import Path

import typer
from common import print_row

import spacy_termalign as termalign

N_PAIRS, RANKS = 1000, range(100, 501, 100)
JUDGEMENTS = Path(__file__).with_name("judgements.en-fr.tsv")


def main(data: Path) -> None:
    # Verbatim, so that the judged sample does not move when the reader's tidying does.
    pairs = termalign.read(data / "glossary" / "help.en-fr.tsv.gz", verbatim=True)
    pairs = pairs[:: len(pairs) // N_PAIRS][:N_PAIRS]
    rows = (line.split("\t") for line in JUDGEMENTS.read_text("utf8").splitlines()[1:])
    is_right = {(source, target): verdict == "right" for source, target, verdict in rows}
    print_row("aligner", *RANKS)
    for aligner in ("flow", "hmm"):
        nlp = termalign.blank("en", "fr", aligner=aligner)
        termalign.train(nlp, pairs)
        docs = nlp.pipe(termalign.pair_docs(nlp, pairs))
        glossary = termalign.Glossary.from_docs(docs, top=RANKS[-1], min_count=1, min_score=0)
        entries = [(entry.source.lower(), entry.target.lower()) for entry in glossary]
        print_row(
            aligner, *(f"{sum(is_right.get(e, 0) for e in entries[:n]) / n:.1%}" for n in RANKS)
        )
        for entry in entries:
            if entry not in is_right:
                print(*entry, "not judged, and counted as wrong", sep="\t")


if __name__ == "__main__":
    typer.run(main)
