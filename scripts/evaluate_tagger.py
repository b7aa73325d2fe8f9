"""Print the bundled tagger's UPOS accuracy on a converted split of the treebank."""

from pathlib import Path

import spacy
import typer
from spacy.tokens import Doc, DocBin


def main(split: Path) -> None:
    nlp = spacy.blank("en")
    nlp.add_pipe("termalign_tagger")
    references = list(DocBin().from_disk(split).get_docs(nlp.vocab))
    untagged = (Doc(nlp.vocab, words=[token.text for token in doc]) for doc in references)
    hits = [
        token.pos == wanted.pos
        for doc, reference in zip(nlp.pipe(untagged), references, strict=True)
        for token, wanted in zip(doc, reference, strict=True)
    ]
    print(f"UPOS: {100 * sum(hits) / len(hits):.2f}% of {len(hits):,} words")


if __name__ == "__main__":
    typer.run(main)
