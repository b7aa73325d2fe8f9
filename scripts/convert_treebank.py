"""Convert the splits of UD English EWT, which may be gzipped, to spaCy's training format."""

import gzip
from pathlib import Path

import typer
from spacy.tokens import DocBin
from spacy.training.converters import conllu_to_docs

# Notes on spelling and style, which would only split the tagger's labels.
DROPPED_FEATURES = {"Abbr", "ExtPos", "Foreign", "NumForm", "Style", "Typo"}


def main(treebank: Path, output: Path) -> None:
    output.mkdir(parents=True, exist_ok=True)
    for split in ("train", "dev", "test"):
        plain = treebank / f"en_ewt-ud-{split}.conllu"
        packed = plain.with_suffix(".conllu.gz")
        data = gzip.decompress(packed.read_bytes()) if packed.exists() else plain.read_bytes()
        conllu = data.decode("utf8")
        docs = DocBin(attrs=["ORTH", "POS", "MORPH", "SENT_START"])
        for doc in conllu_to_docs(conllu, n_sents=1, no_print=True):
            for token in doc:
                features = token.morph.to_dict()
                token.set_morph({k: v for k, v in features.items() if k not in DROPPED_FEATURES})
            docs.add(doc)
        docs.to_disk(output / f"{split}.spacy")


if __name__ == "__main__":
    typer.run(main)
