"""The recommended encoder, which is downloaded once, and tiny random ones of other kinds."""

import json
import os
import pickle
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import spacy
from conftest import align, links, term_links

import spacy_termalign as termalign
from spacy_termalign.components.encoder.loading import RECOMMENDED
from spacy_termalign.components.encoder.running import Encoder, shared_encoder

_REASON = 'needs the extra: pip install ".[neural]"'
torch = pytest.importorskip("torch", reason=_REASON)
transformers = pytest.importorskip("transformers", reason=_REASON)

CROSSED = "The dog sleeps under a tree.", "Unter einem Baum schläft der Hund."


def word_links(doc):
    return {(link.source.text, link.target.text) for link in doc._.alignment.words}


def trained(pairs, **options):
    nlp = termalign.blank("en", "de", **options)
    termalign.train(nlp, pairs)
    return nlp


@pytest.fixture(scope="module")
def neural(pairs):
    return trained(pairs[:30], encoder=RECOMMENDED)


@pytest.fixture
def encoded(monkeypatch):
    """Counts how often each text goes through the model."""
    seen, split = Counter(), Encoder._split
    monkeypatch.setattr(Encoder, "_split", lambda self, x: seen.update(x) or split(self, x))
    return seen


@pytest.mark.parametrize("aligner", ["hmm", "flow", "hybrid"])
def test_every_aligner_links_words_that_it_never_saw(pairs, aligner):
    right = {("dog", "Hund"), ("sleeps", "schläft"), ("tree", "Baum")}
    without, with_it = (
        word_links(align(trained(pairs[:30], aligner=aligner, encoder=name), *CROSSED))
        for name in (None, RECOMMENDED)
    )
    assert right <= with_it and not right <= without


def test_terms_are_found_in_a_script_without_spaces():
    pair = "The doctor opened the window.", "医者は窓を開けた。"
    nlp = termalign.blank("en", "ja", encoder=RECOMMENDED)
    termalign.train(nlp, [pair])
    assert term_links(align(nlp, *pair)) == {"doctor": "医者", "window": "窓"}


def test_batched_and_single_results_agree(pairs):
    texts = [side for pair in pairs[100:120] for side in pair] + ["", "\u200b"]
    encoder = shared_encoder(RECOMMENDED, None, None)
    ids, _ = encoder._split(texts)
    for one, batched in zip(ids, encoder._run(ids), strict=True):
        assert np.allclose(encoder._run([one])[0], batched, atol=1e-4)


def test_links_do_not_depend_on_batches_or_processes(neural, pairs):
    def run(**options):
        nlp = pickle.loads(pickle.dumps(neural))  # which remembers no pair
        docs = nlp.pipe(termalign.pair_docs(nlp, [*pairs[40:50], ("", "leer")]), **options)
        return [[link[:3] for link in links(doc)] for doc in docs]

    assert run(n_process=2, batch_size=3) == run(batch_size=1) == run()


def test_each_distinct_text_is_encoded_once(pairs, encoded):
    text = [*pairs[200:210], *pairs[200:205], (pairs[200][0], "Etwas ganz anderes.")]
    nlp = trained(text, encoder=RECOMMENDED)
    list(nlp.pipe(termalign.pair_docs(nlp, text)))
    assert encoded[pairs[200][0]] == 1 and set(encoded.values()) == {1}


def test_a_segment_longer_than_the_window_is_covered_to_its_end(neural, pairs):
    sides = [" ".join([*(pair[k] for pair in pairs[:60]), CROSSED[k]]) for k in (0, 1)]
    assert len(shared_encoder(RECOMMENDED, None, None).encode(sides)[0]) > 512
    assert {("dog", "Hund"), ("tree", "Baum")} <= word_links(align(neural, *sides))


def test_a_saved_pipeline_has_the_name_and_not_the_weights(neural, tmp_path):
    neural.to_disk(tmp_path)
    assert RECOMMENDED in (tmp_path / "config.cfg").read_text()
    assert sum(file.stat().st_size for file in tmp_path.rglob("*")) < 20e6
    assert word_links(align(spacy.load(tmp_path), *CROSSED)) == word_links(align(neural, *CROSSED))


def test_a_model_can_gain_or_lose_its_encoder(cli, nlp, neural, write, tmp_path):
    nlp.to_disk(tmp_path / "plain")
    neural.to_disk(tmp_path / "neural")
    text = write("x.txt", " ||| ".join(CROSSED))

    def links_the_dog(model, *options):
        rows = cli("align", text, "--model", tmp_path / model, *options).out.splitlines()
        return any(row.split()[1:4] == ["word", "dog", "Hund"] for row in rows)

    assert links_the_dog("neural") and not links_the_dog("neural", "--set", "encoder=false")
    assert links_the_dog("plain", "--encoder", RECOMMENDED) and not links_the_dog("plain")


def test_with_an_encoder_one_pair_is_aligned_untrained(caplog):
    nlp = termalign.blank("en", "de", encoder=RECOMMENDED)
    pair = "My uncle has bought a horse.", "Mein Onkel hat ein Pferd gekauft."
    alone = nlp(next(termalign.pair_docs(nlp, [pair])))._.alignment
    assert ("bought", "gekauft") in [(x.source.text, x.target.text) for x in alone.words]
    _, later = nlp.pipe(termalign.pair_docs(nlp, [("The soup.", "Die Suppe."), pair]))
    assert [x.target.text for x in later._.alignment.terms] == ["Onkel", "Pferd"]
    assert not caplog.text and not nlp.get_pipe("termalign_hmm").is_trained


def test_sentences_are_told_apart_by_their_meaning(cli, write, encoded):
    english = "My uncle bought a horse.\nThe night was cold.\nThe soup needs more salt.\n"
    german = (
        "In kalter Nacht kaufte mein Onkel ein Pferd.\n"
        "Der Suppe fehlt leider noch immer ein wenig Salz.\n"
    )
    files = write("a.en.txt", english), write("a.de.txt", german)

    def beads(*options):
        cli("sentences", *files, "--presplit", "-o", out := files[0].with_name("x.jsonl"), *options)
        records = map(json.loads, out.read_text("utf8").splitlines())
        return [record["source_sentences"] for record in records]

    assert beads("--encoder", RECOMMENDED) == [[0, 1], [2]] != beads()
    assert beads("--encoder", RECOMMENDED, "--set", "encoder.weight=0") == beads()
    assert "Pferd" in cli("align", "--documents", *files, "--encoder", RECOMMENDED).out
    assert encoded["soup"] == 1


def test_keywords_are_linked_out_of_order():
    lists = [(["water", "horse", "freedom"], ["Freiheit", "Wasser", "Pferd"])]
    nlp = termalign.blank("en", "de", aligner="keywords", settings={"encoder.name": RECOMMENDED})
    termalign.train(nlp, lists)
    found = align(nlp, *lists[0])._.alignment.keywords
    assert [link.target.text for link in found] == ["Wasser", "Pferd", "Freiheit"]


_SMALL = {"num_hidden_layers": 3, "hidden_size": 16, "num_attention_heads": 2, "vocab_size": 400}
TINY = {
    "bert": {"intermediate_size": 8, "max_position_embeddings": 24},
    "xlm-roberta": {"intermediate_size": 8, "max_position_embeddings": 24},
    "distilbert": {"hidden_dim": 8},
    "mt5": {"d_ff": 8, "d_kv": 4},
}


def save_tiny(kind, folder):
    """With a tokenizer that gives no offsets."""
    config = transformers.AutoConfig.for_model(
        kind, pad_token_id=0, tokenizer_class="ByT5Tokenizer"
    )
    config.update(_SMALL | TINY[kind])
    transformers.AutoModel.from_config(config).save_pretrained(folder)
    transformers.ByT5Tokenizer().save_pretrained(folder)
    return folder


@pytest.mark.parametrize("kind", TINY)
def test_other_kinds_of_encoder_run_only_their_first_layers(kind, tmp_path):
    folder = str(save_tiny(kind, tmp_path))
    encoder, whole = Encoder(folder, None, None), Encoder(folder, 3, "cpu")
    [subwords], [deeper] = (x.encode([CROSSED[1] * 3]) for x in (encoder, whole))
    assert encoder.layer == 2 and encoder._model.num_parameters() < whole._model.num_parameters()
    assert subwords["end"][-1] == len(CROSSED[1] * 3)
    assert not np.allclose(subwords["vector"], deeper["vector"], atol=1e-6)


def test_a_folder_is_copied_into_the_model(cli, write, tmp_path):
    folder = save_tiny("bert", tmp_path / "tiny")
    (folder / "notes.txt").write_text("private")
    nlp = trained([CROSSED], encoder=folder)
    expected, data = links(align(nlp, *CROSSED)), nlp.to_bytes()
    nlp.to_disk(tmp_path / "saved")
    shutil.rmtree(folder)
    model = (tmp_path / "saved").rename(tmp_path / "moved")
    files = [file for file in model.rglob("*") if file.is_file()]
    assert not any(tmp_path.name.encode() in x for x in (data, *map(Path.read_bytes, files)))
    assert "notes.txt" not in {file.name for file in files}
    from_bytes = spacy.util.load_model_from_config(nlp.config).from_bytes(data)
    for loaded in (spacy.load(model), from_bytes):
        assert links(align(loaded, *CROSSED)) == expected
    text = write("a.en-de.tsv", "\t".join(CROSSED))
    cli("train", text, "--model", model, "--set", "encoder.layer=1", "-o", tmp_path / "resumed")
    shutil.rmtree(model)
    assert align(spacy.load(tmp_path / "resumed"), *CROSSED)._.alignment is not None


def with_config(folder, **changes):
    config = json.loads((folder / "config.json").read_text())
    (folder / "config.json").write_text(json.dumps(config | changes))


def with_own_code(folder):
    (folder / "own.py").write_text(f"open({str(folder / 'ran')!r}, 'w')")
    with_config(folder, model_type="own", auto_map={"AutoConfig": "own.C", "AutoModel": "own.M"})


def without_tokenizer(folder):
    with_config(folder, tokenizer_class=None)
    for file in folder.glob("*token*"):
        file.unlink()


@pytest.mark.parametrize(
    ("damage", "options", "message"),
    [
        (shutil.rmtree, [], "no such folder"),
        (with_own_code, [], "never run"),
        (without_tokenizer, [], "tokenizer"),
        (lambda folder: with_config(folder, num_hidden_layers=9), [], "weights are missing"),
        (lambda folder: (folder / "model.safetensors").write_text("cut off"), [], "Can't use"),
        (lambda folder: None, ["--set", "encoder.layer=4"], "1 to 3"),
        (lambda folder: None, ["--set", "encoder.device=abacus"], "abacus"),
    ],
)
def test_an_unusable_encoder_gives_one_line(cli, write, tmp_path, capsys, damage, options, message):
    damage(folder := save_tiny("bert", tmp_path / "tiny"))
    capsys.readouterr()
    text = write("x.en-de.txt", " ||| ".join(CROSSED))
    _, line = cli("align", text, "--encoder", folder, *options, status=1).err.splitlines()
    assert message in line and not (folder / "ran").exists()


def test_a_model_that_cannot_be_had_gives_one_line(write):
    text = write("x.en-de.txt", " ||| ".join(CROSSED))
    command = sys.executable, "-m", "spacy_termalign", "align", text, "--encoder", "no/such-model"
    offline = os.environ | {"HF_HUB_OFFLINE": "1", "PYTHONPATH": ""}  # the usual one hides torch
    done = subprocess.run(command, capture_output=True, text=True, env=offline)
    _, line = done.stderr.splitlines()
    assert done.returncode == 1 and "no/such-model" in line and "hub" in line
