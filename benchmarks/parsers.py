"""Parsers for English and Russian, so that tags and roles can be measured on both sides.

The English one is trained here on UD English EWT, briefly. The Russian one is natasha's.
"""

import gzip
import random

import spacy
from spacy.tokens import Doc
from spacy.training import Example
from spacy.training.converters import conllu_to_docs
from spacy.util import fix_random_seed, minibatch

EPOCHS = 3
SMALL = {"model": {"tok2vec": {"width": 64, "depth": 2}}}


def parse_english(treebank, sentences):
    fix_random_seed(0)
    text = gzip.decompress((treebank / "en_ewt-ud-train.conllu.gz").read_bytes()).decode()
    nlp = spacy.blank("en")
    nlp.add_pipe("parser", config=SMALL)
    gold = conllu_to_docs(text, n_sents=1, no_print=True)
    examples = [Example(Doc(nlp.vocab, [t.text for t in doc]), doc) for doc in gold]
    optimizer = nlp.initialize(lambda: examples)
    for _ in range(EPOCHS):
        random.shuffle(examples)
        for batch in minibatch(examples, 32):
            nlp.update(batch, sgd=optimizer, drop=0.1)
    return list(nlp.pipe(Doc(nlp.vocab, words) for words in sentences))


def parse_russian(sentences):
    from natasha import NewsEmbedding, NewsMorphTagger, NewsSyntaxParser

    vectors, vocab = NewsEmbedding(), spacy.blank("ru").vocab
    tagged, parsed = (
        model(vectors).map(sentences) for model in (NewsMorphTagger, NewsSyntaxParser)
    )
    return [
        Doc(
            vocab,
            words,
            pos=[token.pos for token in tags.tokens],
            deps=[token.rel for token in tree.tokens],
        )
        for words, tags, tree in zip(sentences, tagged, parsed, strict=True)
    ]
