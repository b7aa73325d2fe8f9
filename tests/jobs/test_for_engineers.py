"""Going on learning, aligners of one's own, glossaries as values, and spaCy's own habits."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import spacy
from spacy.language import Language
from spacy.tokens import DocBin
from spacy.training import Example

import spacy_termalign as termalign
from spacy_termalign import Glossary, TermalignError

PLUGIN = """
from spacy.language import Language
import spacy_termalign as termalign


class Diagonal:
    def __init__(self, score):
        self.score_of_link, self.n_pairs = score, 0

    def initialize(self, get_examples, *, nlp):
        self.n_pairs = sum(x.reference._.target is not None for x in get_examples())

    def __call__(self, doc):
        assert self.n_pairs, "it was not trained"
        size = min(len(doc), len(doc._.target))
        termalign.set_alignment(doc, words=[(n, n, self.score_of_link) for n in range(size)])
        return doc


@Language.factory("diagonal", default_config={"score": 1.0})
def make_diagonal(nlp, name, score: float):
    return Diagonal(score)
"""


@pytest.fixture(scope="module")
def diagonal():
    if not Language.has_factory("diagonal"):
        exec(PLUGIN, {"__name__": __name__})
    return "diagonal"


def example(nlp, **links):
    predicted, reference = termalign.pair_docs(nlp, [("the lid", "der Deckel")] * 2, tokenized=True)
    termalign.set_alignment(reference, **links)
    return Example(predicted, reference)


def test_a_registered_aligner_is_chosen_trained_and_scored(diagonal, pairs):
    nlp = termalign.blank("en", "de", aligner=diagonal)
    termalign.train(nlp, iter(pairs[:20]))
    assert nlp.get_pipe(diagonal).n_pairs == 20
    assert nlp.evaluate([example(nlp, words=[(0, 0), (1, 1)])])["words_aer"] == 0
    assert len(list(termalign.align(nlp, pairs[:3]))) == 3 and nlp.get_pipe(diagonal).n_pairs == 20


@pytest.mark.parametrize("option", [{"clauses": True}, {"settings": {"tags": True}}])
def test_what_a_registered_aligner_would_ignore_is_refused(diagonal, option):
    with pytest.raises(TermalignError, match=r"Clauses need|no setting"):
        termalign.blank("en", "de", aligner=diagonal, **option)


def test_the_command_finds_the_aligner_of_another_package(write, tmp_path):
    write("site/diagonal.py", PLUGIN)
    write("site/diagonal-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: diagonal\nVersion: 1")
    write(
        "site/diagonal-1.dist-info/entry_points.txt",
        "[spacy_factories]\ndiagonal = diagonal:make_diagonal",
    )
    options = "--aligner", "diagonal", "--set", "diagonal.score=0.25", "-o", tmp_path / "a.jsonl"
    command = sys.executable, "-m", "spacy_termalign", "align", write("a.en-de.tsv", "Lid\tDeckel")
    subprocess.run([*command, *options], cwd=tmp_path / "site", check=True)
    assert json.loads((tmp_path / "a.jsonl").read_text("utf8"))["words"] == [[0, 0, 0.25]]


def known_words(nlp):
    return {pair.source: pair.target for pair in termalign.word_dictionary(nlp, min_score=0.6)}


def test_a_model_goes_on_learning_without_its_old_text(nlp, cli, write, tmp_path):
    nlp.to_disk(old := tmp_path / "old")
    rows = [
        f"{a} the gnome.\t{b} Sie den Zwerg."
        for a, b in (("Clean", "Reinigen"), ("Check", "Prüfen"))
    ]
    cli("train", write("new.en-de.tsv", "\n".join(rows * 3)), "--model", old, "-o", old)
    resumed = spacy.load(old)
    assert [known_words(resumed)[word] for word in ("battery", "gnome")] == ["akku", "zwerg"]
    before, after = (own("Bury the boundary wire loop.") for own in (nlp, resumed))
    assert list(map(str, after.spans["terms"])) == list(map(str, before.spans["terms"]))


def test_replacing_and_updating_say_what_to_call(pairs, caplog):
    nlp = termalign.blank("en", "de")
    with pytest.raises(TermalignError, match="nothing to add to"):
        termalign.train(nlp, pairs, resume=True)
    with pytest.raises(TermalignError, match="can't go on learning"):
        termalign.train(termalign.blank("en", "de", aligner="flow"), pairs, resume=True)
    for _ in range(2):
        termalign.train(nlp, pairs[:5])
        nlp.update([example(nlp, words=[(0, 0)])])
    assert caplog.text.count("This replaces") == caplog.text.count("nlp.update does not") == 1


def test_a_translation_that_comes_too_late_is_named_when_training(pairs):
    nlp = spacy.blank("en")
    for name in ("termalign_features", "termalign_hmm"):
        nlp.add_pipe(name)
    with pytest.raises(TermalignError, match='before="termalign_features"'):
        termalign.train(nlp, pairs)
    nlp.add_pipe("termalign_target", before="termalign_hmm")
    with pytest.raises(TermalignError, match="before='termalign_features'"):
        termalign.train(nlp, pairs)


def test_a_reference_without_terms_does_not_halve_the_score(nlp, cli, write, tmp_path):
    links, docs = write("links.tsv", "the battery\tder Akku\t0-0 1-1\n"), tmp_path / "a.spacy"
    cli("convert", "--links", links, "-s", "en", "-t", "de", "-o", docs)
    [reference] = DocBin().from_disk(docs).get_docs(nlp.vocab)
    scores = nlp.evaluate([Example(nlp.make_doc(reference.text), reference)])
    assert (scores["alignment_score"], scores["terms_exact"]) == (1, None)


def test_threads_share_a_trained_pipeline(nlp, pairs):
    def record(pair):
        return nlp(next(termalign.pair_docs(nlp, [pair])))._.alignment.to_json()

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(record, pairs[:64])) == list(map(record, pairs[:64]))


@pytest.mark.parametrize("suffix", [".jsonl", ".csv", ".xlsx", ".tbx", ".tmx"])
def test_a_glossary_opens_again(docs, suffix, tmp_path):
    (glossary := Glossary.from_docs(docs, top=30)).to_disk(path := tmp_path / f"a{suffix}")
    opened = Glossary.from_disk(path, source_lang="en", target_lang="de")
    assert [(x.source, x.target) for x in opened] == [(x.source, x.target) for x in glossary]
    assert opened["Boundary-Wires"].target == "Begrenzungskabel" and "gnome" not in opened
    assert (opened == glossary) == (suffix == ".jsonl")
    assert opened["wire"].target_gender == ("" if suffix == ".tmx" else "neuter")


def test_a_glossary_marks_its_terms_in_text_without_a_translation(write, tmp_path):
    table = "en,de,pos,status\nblade,Messer,noun,\nblade,Klinge,noun,forbidden\n"
    table += "charge,laden,verb,\ncharge,Ladung,noun,\n"
    nlp = termalign.blank("en", "de", terms=Glossary.from_disk(write("a.csv", table)))
    nlp.to_disk(tmp_path / "model")
    doc = spacy.load(tmp_path / "model")(
        "Clean the blades after you have charged it to a full charge."
    )
    [doc] = (
        DocBin().from_bytes(DocBin(store_user_data=True, docs=[doc]).to_bytes()).get_docs(nlp.vocab)
    )
    found = [(span.text, span._.entry.target) for span in doc.spans["terms"]]
    assert found == [("blades", "Messer"), ("charged", "laden"), ("charge", "Ladung")]
    assert doc.spans["terms"][0]._.entry.forbidden == ("Klinge",) and doc[:1]._.entry is None


def test_without_an_encoder_an_untrained_pipeline_names_both_ways_on():
    nlp = termalign.blank("en", "de")
    with pytest.raises(TermalignError, match=r"train\(nlp, pairs\).*encoder"):
        nlp(next(termalign.pair_docs(nlp, [("Lid", "Deckel")])))


def test_a_glossary_is_matched_as_a_check_matches_it(write, caplog):
    table = "en,de\nIT,EDV\nlog in,anmelden\nsettings,Einstellungen\nmouse,Maus\n"
    glossary = Glossary.from_disk(write("a.csv", table))
    doc = termalign.blank("en", "de", terms=glossary)("IT logged in, and it has MICE and settings.")
    assert [x._.entry.target for x in doc.spans["terms"]] == [
        "EDV",
        "anmelden",
        "Maus",
        "Einstellungen",
    ]
    termalign.blank("en", "fr", terms=glossary)
    assert "The glossary is en to de" in caplog.text


def test_an_acronym_keeps_its_own_translation_in_tbx(tmp_path):
    names = {"acronym": "VCD", "long_form": "video CD"}
    both = ("video CD", "Video-CD"), ("VCD", "VCD")
    entries = [termalign.Entry(*pair, 1.0, 2, 2, 1.0, **names) for pair in both]
    Glossary("en", "de", entries).to_disk(path := tmp_path / "a.tbx")
    opened = [(x.source, x.target, x.acronym) for x in Glossary.from_disk(path)]
    assert opened == [(*pair, "VCD") for pair in both]


def test_a_link_to_whitespace_is_left_out(nlp):
    doc = nlp(next(termalign.pair_docs(nlp, [("the  lid", "der  Deckel")])))
    termalign.set_alignment(doc, words=[(1, 1), (2, 2)], terms=[(doc[2:], doc._.target[1:2])])
    assert [link.target.text for link in doc._.alignment.words] == ["Deckel"]
    assert doc._.alignment.terms[0].target is None
