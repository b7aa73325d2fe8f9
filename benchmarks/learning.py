"""Word alignment on XL-WA without training, and with training in two halves."""

import logging
from pathlib import Path
from statistics import mean

import typer
from boards import labelled_pairs
from common import print_row

import spacy_termalign as termalign
from spacy_termalign.components.encoder.loading import RECOMMENDED
from spacy_termalign.evaluation.metrics import WordLinks, score_words


def error_rate(nlp, labelled):
    docs = nlp.pipe(termalign.pair_docs(nlp, (pair.texts for pair in labelled), tokenized=True))
    found = ({(x.source.start, x.target.start) for x in doc._.alignment.words} for doc in docs)
    pairs = (WordLinks(a, b.sure, b.possible) for a, b in zip(found, labelled, strict=True))
    return 100 * score_words(pairs)["words_aer"]


def trained(lang, *texts):
    nlp = termalign.blank("en", lang)
    for n, text in enumerate(texts):
        termalign.train(nlp, text, tokenized=True, resume=n > 0)
    return nlp


def main(data: Path) -> None:
    logging.getLogger("spacy_termalign").setLevel(logging.ERROR)
    rates = {}
    for folder in sorted((data / "words").iterdir()):
        lang = folder.name
        labelled, text = labelled_pairs(folder)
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
