"""What the two shortcuts through libraries save, and the time that one pair takes."""

import time
from pathlib import Path

import typer
from common import print_row
from simplemma.strategies.dictionaries import DefaultDictionaryFactory, StreamDictionaryFactory
from spacy.util import minibatch, registry
from thinc.api import Config

import spacy_termalign as termalign
from spacy_termalign.lang.lexicon import load_lexicon
from spacy_termalign.numeric.blas import one_blas_thread

SAMPLE = Path(__file__).parents[1] / "assets" / "sample.tmx"


def seconds(work):
    started = time.process_time()
    work()
    return time.process_time() - started


def lexicons():
    load_lexicon("ms")  # so that the compiled reader is loaded
    load_lexicon.cache_clear()
    print_row("seconds to load", "ours", "simplemma's stream", "its dict")
    for lang in ("de", "fi"):
        factories = StreamDictionaryFactory(), DefaultDictionaryFactory()
        loads = load_lexicon, *(factory.get_dictionary for factory in factories)
        print_row(lang, *(f"{seconds(lambda x=x, own=lang: x(own)):.2f}" for x in loads))


def tagging(pairs):
    nlp = termalign.blank("en", "de")
    tagger, docs = nlp.get_pipe("termalign_tagger"), [nlp.make_doc(text) for text, _ in pairs]
    state = tagger.get_state()
    model = registry.resolve(Config().from_str(state["architecture"]))["model"]
    model.from_bytes(state["weights"])
    with one_blas_thread():
        theirs = seconds(lambda: [model.predict(some) for some in minibatch(docs, 256)])
    ours = seconds(lambda: list(tagger.pipe(docs)))
    print_row(f"{len(docs):,} texts", f"our tagger {ours:.1f} s", f"thinc's scores {theirs:.1f} s")


def one_pair():
    nlp, pairs = termalign.blank("en", "de"), termalign.read(SAMPLE)
    termalign.train(nlp, pairs)
    ways = {
        "alone": lambda: [nlp(doc) for doc in termalign.pair_docs(nlp, pairs)],
        "in a batch": lambda: list(nlp.pipe(termalign.pair_docs(nlp, pairs))),
    }
    for name, way in ways.items():
        median = sorted(seconds(way) for _ in range(5))[2]
        print_row(f"one pair, {name}", f"{1000 * median / len(pairs):.1f} ms")


def main(corpus: Path) -> None:
    termalign.set_threads(1)
    one_pair()
    tagging(termalign.read(corpus))
    lexicons()


if __name__ == "__main__":
    typer.run(main)
