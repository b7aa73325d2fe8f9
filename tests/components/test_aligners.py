"""What all aligners must do, and that each of their settings has an effect."""

import json
import pickle
from functools import cache

import pytest
import spacy
from conftest import SAMPLE, align, links, term_links
from spacy.training import Example

import spacy_termalign as termalign
from spacy_termalign.jobs.running import aligned_corpus

OTHERS = ["flow", "hybrid"]
LOCAL, KVEC = {"decoder": "local"}, {"iterations": 0}
# An aligner, the settings to compare with, and the change.
CHANGES = [
    *(("hmm", {}, x) for x in ({"iterations": 1}, {"threshold": 0.9}, {"transitions": "gaussian"})),
    *(("hmm", {}, x) for x in ({"max_constraints": 0}, LOCAL | {"window": 1})),
    ("hmm", {"max_constraints": 0}, {"decoder": "full"}),
    *(("hmm", LOCAL, x) for x in ({"jump_length": 0}, {"window": 1}, {"every_term": True})),
    *(("flow", {}, x) for x in ({"iterations": 1}, {"empty_cost": -1}, {"distortion": False})),
    *(("flow", {}, x) for x in ({"slack": 0}, {"batch": 0}, {"batch": 10})),
    ("flow", {"batch": 10}, {"growth": 4}),
    *(("hybrid", {}, x) for x in ({"start": "evidence"}, KVEC, {"threshold": 0.8})),
    *(("hybrid", {}, {"direction": x}) for x in ("forward", "backward")),
    ("hybrid", KVEC, {"vectors": "frequency"}),
    *(("hybrid", KVEC, {"measure": x}) for x in ("pmi", "t-score", "dice")),
    ("hybrid", {}, {"pieces": "window"}),
    ("hybrid", {"pieces": "window"}, {"window": 12}),
]


@cache
def prepared():
    nlp = termalign.blank("en", "de")
    pairs = termalign.read(SAMPLE)
    return nlp, aligned_corpus(nlp, pairs)


def result(aligner, config):
    nlp, corpus = prepared()
    component = nlp.create_pipe(f"termalign_{aligner}", config=config)
    component.fit(corpus)
    [corpus] = corpus
    component.apply(corpus)
    return corpus.links.rows.tolist(), corpus.source.translations.rows.tolist()


@pytest.mark.parametrize(("aligner", "base", "change"), CHANGES, ids=str)
def test_a_setting_changes_the_result(aligner, base, change):
    assert result(aligner, base) != result(aligner, base | change)


def test_the_full_automaton_agrees_with_the_lazy_decoder():
    assert result("hmm", {"decoder": "full"}) == result("hmm", {})


@pytest.mark.parametrize(
    ("aligner", "setting", "value", "message"),
    [
        ("hmm", "hmm.window", 4, 'needs decoder="local"'),
        ("hmm", "hmm.decoder", "quick", "quick"),
        ("hmm", "hmm.iterations", "many", "many"),
        ("hmm", "hmm.speed", 1, "no setting 'speed'. It has iterations"),
        ("hmm", "flow.slack", 1, "no setting of this pipeline"),
        ("hmm", "hmm", True, "Name a setting"),
        ("flow", "flow.growth", 0.5, "1 or more"),
        ("hybrid", "hybrid.window", 5, 'needs pieces="window"'),
        ("giza", "tags", True, '"hmm", "flow", "hybrid"'),
    ],
)
def test_a_setting_that_is_wrong_or_idle_is_refused(aligner, setting, value, message):
    with pytest.raises(termalign.TermalignError, match=message):
        termalign.blank("en", "de", aligner=aligner, settings={setting: value})


@pytest.fixture(scope="module", params=OTHERS)
def trained(request, pairs):
    nlp = termalign.blank("en", "de", aligner=request.param)
    termalign.train(nlp, pairs)
    return nlp


def test_terms_are_translated_in_new_text(trained):
    doc = align(trained, "Clean the rain sensor.", "Reinigen Sie den Regensensor.")
    assert term_links(doc)["rain sensor"] == "Regensensor"
    for source, target in (("", "Akku"), ("The battery", ""), ("The battery", "!")):
        assert not any(term_links(align(trained, source, target)).values())


def test_a_reloaded_pipeline_gives_the_same_links(trained, pairs, tmp_path):
    trained.to_disk(tmp_path)
    first, *others = (
        list(map(links, nlp.pipe(termalign.pair_docs(nlp, pairs[:60]))))
        for nlp in (trained, spacy.load(tmp_path), pickle.loads(pickle.dumps(trained)))
    )
    assert others == [first, first]


def test_initialize_trains_as_train_does(trained, pairs):
    name = trained.pipe_names[-1]
    nlp = termalign.blank("en", "de", aligner=name.removeprefix("termalign_"))
    with pytest.raises(termalign.TermalignError, match="not trained"):
        align(nlp, "a", "b")
    nlp.initialize(lambda: [Example(doc, doc) for doc in termalign.pair_docs(nlp, pairs)])
    assert links(align(nlp, *pairs[5])) == links(align(trained, *pairs[5]))


@pytest.mark.parametrize("aligner", OTHERS)
def test_the_commands_agree_with_a_saved_model_on_any_number_of_threads(aligner, cli, tmp_path):
    cli("train", SAMPLE, SAMPLE, "--aligner", aligner, "-o", tmp_path / "model", "--threads", 1)
    direct = cli("extract", SAMPLE, SAMPLE, "--aligner", aligner, "--threads", 3).out
    assert cli("extract", SAMPLE, SAMPLE, "--model", tmp_path / "model").out == direct
    assert direct.splitlines()[1].split()[:3] == ["robotic", "mower", "Mähroboter"]
    refused = cli("extract", SAMPLE, "--model", tmp_path / "model", "--aligner", "hmm", status=1)
    assert "its own" in refused.err


def test_flow_links_are_one_to_one_and_function_words_return_inside_units():
    nouns = {"wavelength": "longueur d' onde", "cell": "cellule", "row": "ligne", "chart": "carte"}
    verbs = {"open": "ouvrir", "hide": "masquer", "edit": "modifier", "show": "afficher"}
    pairs = [(f"{v} the {n}", f"{verbs[v]} la {nouns[n]}") for v in verbs for n in nouns] * 3
    nlp = termalign.blank("en", "fr", aligner="flow", terms=nouns)
    termalign.train(nlp, pairs)
    doc = align(nlp, *pairs[0])
    assert term_links(doc) == {"wavelength": "longueur d' onde"}
    assert [link.source.text for link in doc._.alignment.words].count("wavelength") == 1


def test_the_symmetric_decoder_picks_among_the_targets_own_terms(pairs, tmp_path):
    settings = {"hmm.decoder": "symmetric"}
    with pytest.raises(termalign.TermalignError, match="--target-pipeline"):
        nlp = termalign.blank("en", "de", settings=settings)
        termalign.train(nlp, pairs[:20])
        align(nlp, *pairs[0])
    nlp = termalign.blank("de", "en", settings=settings, terms=["Regensensor", "reinigen"])
    termalign.train(nlp, [pair[::-1] for pair in pairs])
    nlp.to_disk(tmp_path)
    doc = align(spacy.load(tmp_path), "Reinigen Sie den Regensensor.", "Clean the rain sensor.")
    assert term_links(doc) == {"Reinigen": None, "Regensensor": "rain sensor"}


def test_where_every_term_must_align_none_is_left_out_unless_words_run_short(cli, write, tmp_path):
    records = [
        {"source": "zork and blim", "target": target, "terms": [[0, 4], [9, 13]]}
        for target in ("und der Akku", "und")
    ]
    cli(
        "train",
        SAMPLE,
        "-o",
        tmp_path / "m",
        "--set",
        "hmm.decoder=local",
        "--set",
        "hmm.every_term=true",
    )
    given = write("pairs.jsonl", "\n".join(map(json.dumps, records)))
    cli("align", given, "--model", tmp_path / "m", "-o", tmp_path / "out.jsonl")
    enough, short = (
        json.loads(x)["terms"] for x in (tmp_path / "out.jsonl").read_text().splitlines()
    )
    assert all(term["target"] and term["exact"] for term in enough)
    assert not any(term["exact"] for term in short)
