import pickle
import pickletools
import subprocess
import sys
from multiprocessing import get_all_start_methods

import pytest
import spacy
import srsly
from conftest import align, links, term_links
from spacy.tokens import Doc, DocBin

import spacy_termalign as termalign


def through_disk(nlp, folder):
    nlp.to_disk(folder)
    return spacy.load(folder)


def through_bytes(nlp, folder):
    return spacy.util.load_model_from_config(nlp.config).from_bytes(nlp.to_bytes())


def through_pickle(nlp, folder):
    return pickle.loads(pickle.dumps(nlp))


ROUTES = [through_disk, through_bytes, through_pickle]


@pytest.mark.parametrize("route", ROUTES)
def test_a_reloaded_pipeline_gives_the_same_links(route, nlp, pairs, docs, tmp_path):
    loaded = route(nlp, tmp_path)
    assert list(map(links, loaded.pipe(termalign.pair_docs(loaded, pairs)))) == list(
        map(links, docs)
    )
    unseen = "Oil the Quillon hinge.", "Ölen Sie das Quillon Scharnier."
    assert links(align(loaded, *unseen)) == links(align(nlp, *unseen)) != []


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("data", [{"terms": ["battery"]}, {"patterns": '"battery"'}])
def test_an_untrained_pipeline_keeps_its_data(route, data, pairs, tmp_path):
    loaded = route(termalign.blank("en", "de", **data), tmp_path)
    termalign.train(loaded, pairs)
    doc = align(loaded, "Check the battery and the blade.", "Prüfen Sie den Akku und das Messer.")
    assert term_links(doc) == {"battery": "Akku"}


def test_saved_models_carry_a_version_and_no_pickle(nlp, tmp_path):
    nlp.to_disk(tmp_path)
    files = list(tmp_path.glob("termalign_*/*"))
    assert len(files) == 5
    for file in files:
        assert srsly.read_msgpack(file)["format_version"] == 2
        with pytest.raises(ValueError):
            list(pickletools.genops(file.read_bytes()))


def test_saving_twice_gives_the_same_bytes(nlp, pairs):
    again = termalign.blank("en", "de")
    termalign.train(again, iter(pairs))
    for name, component in nlp.pipeline:
        assert again.get_pipe(name).to_bytes() == component.to_bytes()


def test_a_newer_or_damaged_model_is_refused(nlp):
    saved = nlp.get_pipe("termalign_hmm").to_bytes()
    fresh = spacy.blank("en").add_pipe("termalign_hmm")
    newer = srsly.msgpack_dumps({**srsly.msgpack_loads(saved), "format_version": 99})
    with pytest.raises(termalign.TermalignError, match=r"version 99.*Upgrade"):
        fresh.from_bytes(newer)
    for damaged in (b"", saved[:1000], saved[:-9] + b"\x7f" * 9):
        with pytest.raises(termalign.TermalignError, match="damaged"):
            fresh.from_bytes(damaged)


def test_docs_keep_their_links_in_a_docbin_in_bytes_and_in_a_pickle(docs):
    vocab, wanted = spacy.blank("en").vocab, list(map(links, docs))
    packed = DocBin(store_user_data=True, docs=docs).to_bytes()
    restored = list(DocBin().from_bytes(packed).get_docs(vocab))
    assert list(map(links, restored)) == wanted
    assert termalign.Glossary.from_docs(restored) == termalign.Glossary.from_docs(docs)
    assert links(Doc(vocab).from_bytes(docs[1].to_bytes())) == wanted[1]
    assert links(pickle.loads(pickle.dumps(docs[1]))) == wanted[1]


def test_a_doc_from_a_newer_release_is_refused(docs):
    doc = docs[0].copy()
    doc.user_data["termalign"] = {**doc.user_data["termalign"], "version": 99}
    with pytest.raises(termalign.TermalignError, match="version 99"):
        doc._.alignment  # noqa: B018


TWO_PROCESSES = """
import multiprocessing, sys
import spacy, spacy_termalign as termalign

if __name__ == "__main__":
    multiprocessing.set_start_method(sys.argv[1])
    nlp = spacy.load(sys.argv[2])
    pairs = [("Charge the battery.", "Laden Sie den Akku.")] * 6
    list(nlp.pipe(termalign.pair_docs(nlp, pairs)))  # a pipeline that was used has caches
    for doc in nlp.pipe(termalign.pair_docs(nlp, pairs), n_process=2, batch_size=2):
        print(doc._.alignment.terms[-1].target.text)
"""


@pytest.mark.parametrize("method", sorted({"fork", "spawn"} & set(get_all_start_methods())))
def test_two_processes(method, nlp, write, tmp_path):
    nlp.to_disk(tmp_path / "model")
    command = [sys.executable, write("run.py", TWO_PROCESSES), method, tmp_path / "model"]
    assert subprocess.check_output(command, text=True, timeout=200).split() == ["Akku"] * 6
