"""A saved pipeline has no absolute path, and needs none of the files that its settings named."""

import pickle
import shutil

import pytest
import spacy
from conftest import ROOT, align, links

import spacy_termalign as termalign
from spacy_termalign.components.saving import copied_paths
from spacy_termalign.resources import DATA

PAIR = "Oil the hinge.", "Ölen Sie das Scharnier."


def saved(nlp, folder):
    """Save in both ways, check for the test's own folder, and delete the inputs."""
    nlp.to_disk(folder / "model")
    data = nlp.to_bytes()
    files = [path.read_bytes() for path in (folder / "model").rglob("*") if path.is_file()]
    assert not any(folder.name.encode() in content for content in (data, *files))
    shutil.rmtree(folder / "in")
    moved = (folder / "model").rename(folder / "moved")
    return spacy.load(moved), spacy.util.load_model_from_config(nlp.config).from_bytes(data)


def test_data_files(pairs, write, tmp_path):
    settings = {
        "dictionary.path": [str(write("in/words.tsv", "hinge\tScharnier\n"))],
        "cognates.false_cognates": write("in/false.tsv", "gift\tGift\n"),
        "prior.path": write("in/links.tsv", "the oil\tdas Öl\t0-0 1-1\n"),
        "clauses.source_grammar": write("in/en.txt", (DATA / "clauses" / "en.txt").read_bytes()),
    }
    nlp = termalign.blank("en", "de", clauses=True, settings=settings)
    termalign.train(nlp, pairs[:40])
    for loaded in saved(nlp, tmp_path):
        assert links(align(loaded, *PAIR)) == links(align(nlp, *PAIR))
        termalign.train(loaded, [PAIR], resume=True)
        assert ("hinge", "Scharnier") in [link[1:3] for link in links(align(loaded, *PAIR))]


def test_files_that_were_not_read_yet(write, tmp_path):
    features = {
        "dictionary": {"path": str(write("in/words.tsv", "hinge\tScharnier\n"))},
        "prior": {"path": str(write("in/links.txt", "0-0 2-3\n"))},
    }
    nlp = spacy.blank("en")
    nlp.add_pipe("termalign_target", config={"lang": "de"})
    nlp.add_pipe("termalign_features", config={"features": features})
    nlp.add_pipe("termalign_hmm")
    for loaded in saved(nlp, tmp_path):
        termalign.train(loaded, [PAIR])
        assert ("Oil", "Ölen") in [link[1:3] for link in links(align(loaded, *PAIR))]


def test_pipelines_in_folders(pairs, tmp_path):
    (tmp_path / "in").mkdir()
    for lang in ("en", "de"):
        own = spacy.blank(lang)
        own.add_pipe("entity_ruler").add_patterns([{"label": "PART", "pattern": "Scharnier"}])
        own.config["paths"]["train"] = str(tmp_path / "train.spacy")
        own.to_disk(tmp_path / "in" / lang)
    folders = {"source_pipeline": tmp_path / "in/en", "target_pipeline": tmp_path / "in/de"}
    nlp = termalign.blank("en", "de", **folders)
    termalign.train(nlp, pairs[:40])
    from_disk, from_bytes = saved(nlp, tmp_path)
    from_disk.to_disk(tmp_path / "moved")
    component = tmp_path / "moved" / "termalign_target"
    assert set(component.rglob("*")) == copied_paths(component) | {component / "data.msgpack"}
    for loaded in (spacy.load(tmp_path / "moved"), from_bytes, pickle.loads(pickle.dumps(nlp))):
        assert str(align(loaded, *PAIR)._.target.ents) == "(Scharnier,)"


@pytest.mark.parametrize("is_needed", [False, True])
def test_variables_are_shortened_unless_other_code_needs_them(is_needed, write, tmp_path):
    spacy.registry.misc.register("reads_a_file.v1", func=lambda path: lambda source, target: 0)
    words = str(write("words.tsv", "hinge\tScharnier\n"))
    config = spacy.util.load_config(ROOT / "configs" / "hmm.cfg")
    config["paths"]["words"] = words
    function = "reads_a_file.v1" if is_needed else "termalign.Dictionary.v1"
    feature = {"@misc": function, "path": "${paths.words}"}
    config["components"]["termalign_features"]["features"] = {"words": feature}
    nlp = spacy.util.load_model_from_config(config, auto_fill=True)
    nlp.to_disk(tmp_path / "model")
    paths = spacy.load(tmp_path / "model").config["paths"]
    assert paths["words"] == (words if is_needed else "./words.tsv")
    assert nlp.config["paths"]["words"] == words
