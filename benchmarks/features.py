"""What each feature does to the word error rate of each aligner. Needs the [bench] extra."""

import gzip
from collections import defaultdict
from functools import cache
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

import typer
from boards import error_rate, labelled_pairs
from common import print_row
from parsers import parse_english, parse_russian

import spacy_termalign as termalign
from spacy_termalign.jobs.running import aligned_corpus
from spacy_termalign.jobs.stages import run_stages

ALIGNERS = "hmm", "flow", "hybrid"
WORDNETS = {"it": "ita", "nl": "nld", "pt": "por"}
WITH_LEMMAS = "da", "es", "hu", "it", "nl", "pt", "ru"
DOMAINS = "wordnet/wordnet-domains-3.2-wordnet-3.0.txt.gz"
# With a prior, the aligner itself sees only this many pairs, the labelled ones among them.
NEW_PAIRS = 200


def wordnet(data, lang):
    return data / "wordnet" / WORDNETS[lang] / f"wn-data-{WORDNETS[lang]}.tab.gz"


def write_dictionary(data, lang, path):
    """English words of the domains file, with the words that share a synset with them."""
    rows = [gzip.decompress(p.read_bytes()).decode() for p in (data / DOMAINS, wordnet(data, lang))]
    english = defaultdict(list)
    for synset, sense, *_ in map(str.split, rows[0].splitlines()):
        english[synset].append(sense.partition("#")[0].replace("_", " "))
    entries = (line.split("\t") for line in rows[1].splitlines() if "lemma\t" in line)
    path.write_text("".join(f"{e}\t{f}\n" for key, _, f in entries for e in english[key]), "utf8")
    return path


def write_model(pairs, lang, path):
    nlp = termalign.blank("en", lang)
    termalign.train(nlp, pairs, tokenized=True)
    nlp.to_disk(path)
    return path


@cache
def parsed(data):
    _, pairs = labelled_pairs(data / "words" / "ru")
    english, russian = ([pair[k].split(" ") for pair in pairs] for k in (0, 1))
    return list(zip(parse_english(data / "tagger", english), parse_russian(russian), strict=True))


def trials(data, scratch):
    """Each feature with its languages, and for a language its pairs and settings off and on."""

    def text(lang):
        return labelled_pairs(data / "words" / lang)[1]

    def dictionary(lang):
        return text(lang), {}, {"dictionary.path": write_dictionary(data, lang, scratch / "d.tsv")}

    def domains(lang):
        paths = {"domains.path": data / DOMAINS, "domains.target_wordnet": wordnet(data, lang)}
        return text(lang), {}, paths

    def prior(lang):
        earlier = write_model(text(lang)[NEW_PAIRS:], lang, scratch / lang)
        return text(lang)[:NEW_PAIRS], {}, {"prior.path": earlier}

    everywhere = sorted(folder.name for folder in (data / "words").iterdir())
    return {
        "cognates": (everywhere, lambda lang: (text(lang), {"cognates": None}, {})),
        "false cognates": (["es"], lambda lang: (text(lang), {"cognates.bundled": False}, {})),
        "dictionary": (WORDNETS, dictionary),
        "lemmas": (WITH_LEMMAS, lambda lang: (text(lang), {}, {"lemmas": True})),
        "tags": (["ru"], lambda _: (parsed(data), {}, {"tags": True})),
        "roles": (["ru"], lambda _: (parsed(data), {}, {"roles": True})),
        "domains": (WORDNETS, domains),
        "prior": (everywhere, prior),
    }


def error_rates(data, lang, pairs, settings):
    """Of each aligner, on the same evidence."""
    labelled, _ = labelled_pairs(data / "words" / lang)
    nlp = termalign.blank("en", lang, settings=settings)
    corpus = aligned_corpus(nlp, pairs, tokenized=True, with_terms=False)
    for name in ALIGNERS:
        aligner = nlp.create_pipe(f"termalign_{name}")
        aligner.fit(corpus)
        yield error_rate(run_stages([aligner], corpus, learn=None), labelled)


def main(data: Path) -> None:
    print_row("feature", "languages", *ALIGNERS)
    with TemporaryDirectory() as scratch:
        for feature, (languages, prepare) in trials(data, Path(scratch)).items():
            without, with_it = [], []
            for lang in languages:
                pairs, off, on = prepare(lang)
                without.append(list(error_rates(data, lang, pairs, off)))
                with_it.append(list(error_rates(data, lang, pairs, on)))
            means = (map(mean, zip(*rates, strict=True)) for rates in (without, with_it))
            changes = (f"{a:.1f} → {b:.1f}" for a, b in zip(*means, strict=True))
            print_row(feature, ", ".join(languages), *changes)


if __name__ == "__main__":
    typer.run(main)
