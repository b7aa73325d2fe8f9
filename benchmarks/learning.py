"""Word alignment on XL-WA without training, and with training in two halves."""

import logging
from pathlib import Path
from statistics import mean

import typer
from common import print_row

import spacy_termalign as termalign
from spacy_termalign.components.encoder.loading import RECOMMENDED


def error_rate(nlp, labelled):
    docs = nlp.pipe(termalign.pair_docs(nlp, (tuple(row[:2]) for row in labelled), tokenized=True))
    found = {
        (n, f"{link.source.start}-{link.target.start}")
        for n, doc in enumerate(docs)
        for link in doc._.alignment.words
    }
    gold = {(n, link) for n, row in enumerate(labelled) for link in row[2].split()}
    return 100 - 200 * len(found & gold) / (len(found) + len(gold))


def trained(lang, *texts):
    nlp = termalign.blank("en", lang)
    for n, text in enumerate(texts):
        termalign.train(nlp, [tuple(row[:2]) for row in text], tokenized=True, resume=n > 0)
    return nlp


def main(data: Path) -> None:
    logging.getLogger("spacy_termalign").setLevel(logging.ERROR)
    rates = {}
    for folder in sorted((data / "words").iterdir()):
        lang = folder.name
        labelled, rest = (
            [x.split("\t") for x in (folder / f"{n}.tsv").read_text("utf8").splitlines()]
            for n in ("dev", "train")
        )
        text = labelled + rest
        first, second = text[: len(text) // 2], text[len(text) // 2 :]
        pipelines = {
            "untrained, with the encoder": termalign.blank("en", lang, encoder=RECOMMENDED),
            "trained on all": trained(lang, text),
            "resumed, with the labelled pairs in the first half": trained(lang, first, second),
            "resumed, with them in the second": trained(lang, second, first),
        }
        for name, nlp in pipelines.items():
            rates.setdefault(name, {})[lang] = error_rate(nlp, labelled)
    for name, own in rates.items():
        by_language = ", ".join(f"{lang} {rate:.1f}" for lang, rate in own.items())
        print_row(name, f"{mean(own.values()):.1f}", by_language)


if __name__ == "__main__":
    typer.run(main)
