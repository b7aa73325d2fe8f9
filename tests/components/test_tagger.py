import gzip

import numpy as np
import pytest
import spacy
from spacy.tokens import Doc
from spacy.training.converters import conllu_to_docs
from thinc.api import Config

from spacy_termalign import TermalignError
from spacy_termalign.components.tagger.network import FEATURES
from spacy_termalign.resources import DATA


@pytest.fixture(scope="module")
def tagger():
    nlp = spacy.blank("en")
    nlp.add_pipe("termalign_tagger")
    return nlp


def test_it_sets_tags_features_and_lemmas(tagger):
    doc = tagger("The children were replacing old batteries.")
    assert [t.pos_ for t in doc] == ["DET", "NOUN", "AUX", "VERB", "ADJ", "NOUN", "PUNCT"]
    assert [t.lemma_ for t in doc] == ["the", "child", "be", "replace", "old", "battery", "."]
    assert doc[5].morph.get("Number") == ["Plur"]


@pytest.mark.parametrize(
    ("text", "word", "tag", "lemma"),
    [
        ("Returns the quotient.", 0, "VERB", "return"),
        ("Returns the quotient.", 2, "NOUN", "quotient"),
        ("Edit the commit message.", 2, "NOUN", "commit"),
        ("They study two coronaviruses.", 3, "NOUN", "coronavirus"),
        ("Grease the ball joint.", 3, "NOUN", "joint"),
        ("Check the brake lining for wear.", 3, "NOUN", "lining"),
        ("Load the CRLs.", 2, "NOUN", "CRL"),
        ("Open  it", 1, "SPACE", " "),
    ],
)
def test_technical_text(tagger, text, word, tag, lemma):
    token = tagger(text)[word]
    assert (token.pos_, token.lemma_) == (tag, lemma)


def test_batches_tag_as_single_docs_do(tagger, pairs):
    texts = ["", *(pair.source for pair in pairs[:40])]
    batched = [[token.pos_ for token in doc] for doc in tagger.pipe(texts)]
    assert batched == [[token.pos_ for token in tagger(text)] for text in texts]


def test_the_network_gives_thincs_own_labels(tagger, pairs):
    component, docs = tagger.get_pipe("termalign_tagger"), [tagger.make_doc(x) for x, _ in pairs]
    state = component.get_state()
    model = spacy.registry.resolve(Config().from_str(state["architecture"]))["model"]
    scores = np.concatenate(model.from_bytes(state["weights"]).predict(docs))
    features = np.concatenate([doc.to_array(FEATURES) for doc in docs])
    labels = component.network.predict(features, np.array(list(map(len, docs))))
    assert labels.tolist() == scores.argmax(axis=1).tolist()


@pytest.mark.parametrize(("overwrite", "tag"), [(False, "X"), (True, "DET")])
def test_existing_tags_stay_unless_overwrite_is_set(overwrite, tag):
    nlp = spacy.blank("en")
    nlp.add_pipe("termalign_tagger", config={"overwrite": overwrite})
    assert nlp(Doc(nlp.vocab, words=["the", "tray"], pos=["X", "X"]))[0].pos_ == tag


def test_a_few_given_tags_are_kept_and_the_rest_filled_in(tagger):
    doc = tagger(Doc(tagger.vocab, words=["the", "tray"], pos=["X", ""]))
    assert [token.pos_ for token in doc] == ["X", "NOUN"]


def test_it_refuses_other_languages():
    with pytest.raises(TermalignError, match="tags English"):
        spacy.blank("de").add_pipe("termalign_tagger")


def test_it_is_small_and_credits_its_treebank():
    assert sum(path.stat().st_size for path in (DATA / "tagger").iterdir()) < 5_000_000
    assert "CC BY-SA 4.0" in (DATA / "tagger" / "NOTICE.md").read_text("utf8")


def test_accuracy_on_the_treebanks_test_split(tagger, public_data):
    conllu = gzip.decompress((public_data / "tagger/en_ewt-ud-test.conllu.gz").read_bytes())
    gold = list(conllu_to_docs(conllu.decode(), n_sents=1, no_print=True))
    docs = tagger.pipe(Doc(tagger.vocab, words=[t.text for t in doc]) for doc in gold)
    tags = [token.pos_ for doc in docs for token in doc]
    wanted = [token.pos_ for doc in gold for token in doc]
    assert sum(map(str.__eq__, tags, wanted)) / len(wanted) >= 0.935
