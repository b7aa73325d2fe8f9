"""An output replaces only what it may, keeps its permissions, and reveals nothing."""

import json
import os
import stat
from pathlib import Path

import pytest
from conftest import SAMPLE

from spacy_termalign import Entry, Glossary, TermalignError
from spacy_termalign.formats.files import relative_name
from spacy_termalign.formats.writing import write_files
from spacy_termalign.jobs.model_folder import save_model

PAIRS = "Clean the valve.\tReinigen Sie den Hahn.\nOpen the valve.\tÖffnen Sie das Ventil.\n"


def permissions(path):
    status = path.stat()
    return stat.S_IMODE(status.st_mode), status.st_uid, status.st_gid


def restrict(path, mode):
    if os.geteuid() == 0:
        os.chown(path, 4321, 8765)
    path.chmod(mode)
    return permissions(path)


@pytest.mark.parametrize(
    "name", ["termalign_notes.csv", "vocab/notes.txt", "termalign_hmm/old/data.msgpack"]
)
def test_a_model_with_a_file_of_the_user_is_not_replaced(nlp, cli, write, tmp_path, name):
    save_model(nlp, model := tmp_path / "model")
    own = write(f"model/{name}", "mine")
    assert name in cli("train", SAMPLE, "-o", model, status=1).err
    assert own.read_text() == "mine"


@pytest.mark.parametrize("meta", [None, "[]", '{"components": ["termalign_hmm"]}'])
def test_a_folder_that_only_looks_like_a_model_is_not_replaced(nlp, write, tmp_path, meta):
    own = write("out/termalign_hmm", "mine")
    if meta:
        write("out/meta.json", meta)
    with pytest.raises(TermalignError, match="other files"):
        save_model(nlp, tmp_path / "out")
    assert own.read_text() == "mine"


def test_a_replaced_model_keeps_its_permissions(nlp, tmp_path):
    save_model(nlp, model := tmp_path / "model")
    before = restrict(model, 0o750), restrict(strings := model / "vocab" / "strings.json", 0o600)
    save_model(nlp, model)
    assert (permissions(model), permissions(strings)) == before


def test_a_replaced_file_keeps_its_permissions_and_its_link(write, tmp_path):
    before = restrict(path := write("a.tsv", "old"), 0o640)
    (link := tmp_path / "link.tsv").symlink_to(path)
    write_files({link: ["new"]})
    assert (path.read_text(), permissions(path)) == ("new", before) and link.is_symlink()


def test_a_file_whose_owner_can_not_be_set_is_overwritten_in_place(write, monkeypatch):
    def refuse(*_):
        raise PermissionError

    before = restrict(path := write("a.tsv", "old"), 0o664)
    monkeypatch.setattr(os, "chown", refuse)
    write_files({path: ["new"]})
    assert (path.read_text(), permissions(path)) == ("new", before)


def test_no_output_is_replaced_if_a_later_one_fails(cli, write, tmp_path):
    table, memory = write("a.csv", "old"), write("m.en-de.tsv", PAIRS)
    cli("extract", memory, "--min-count", 99, "-o", table, "-o", tmp_path / "a.tbx", status=1)
    assert table.read_text() == "old" and len(list(tmp_path.iterdir())) == 2


def test_what_is_no_plain_file_is_refused_and_kept(cli, write, tmp_path):
    memory, pipe, loop = write("m.en-de.tsv", PAIRS), tmp_path / "p.tsv", tmp_path / "l.tsv"
    os.mkfifo(pipe)
    loop.symlink_to(loop)
    assert "a pipe" in cli("convert", memory, "-o", pipe, status=1).err and pipe.is_fifo()
    assert "symbolic links" in cli("convert", memory, "-o", loop, status=1).err
    own = write("folder.tbx/notes.txt", "mine")
    glossary = Glossary("en", "de", [Entry("hose", "Schlauch", 1, 1, 1, 1)])
    with pytest.raises(TermalignError, match="this is a folder"):
        glossary.to_disk(own.parent, merge=write("t.csv", "en,de\nvalve,Ventil\n"))
    assert own.exists()


def test_a_full_disk_behind_standard_output_gives_one_line(cli, write, monkeypatch):
    if not (full := Path("/dev/full")).exists():
        pytest.skip("this system has no /dev/full")
    with full.open("w") as output:
        monkeypatch.setattr("sys.stdout", output)
        printed = cli("convert", write("m.en-de.tsv", PAIRS), status=1)
    assert printed.err.splitlines()[-1].endswith("No space left on device")


def test_control_characters_never_reach_the_terminal(cli, write):
    record = json.dumps({"source": "a \x1b[2J b\x9b", "target": "c \x07 d"})
    printed = cli("convert", "--verbatim", write("\x1b[2J.en-de.jsonl", record))
    assert "a  [2J b" in printed.out and not {"\x1b", "\x07", "\x9b"} & set(printed.out)
    assert "\x1b" not in cli("convert", "\x1b[2J.tmx", status=1).err


@pytest.mark.parametrize("is_inside", [True, False])
def test_reports_hold_no_absolute_path(cli, write, tmp_path, monkeypatch, is_inside):
    memory, terms = write("job/m.en-de.tsv", PAIRS), write("t.csv", "en,de\nvalve,Ventil\n")
    monkeypatch.chdir(tmp_path if is_inside else write("elsewhere/x", "").parent)
    reports = [tmp_path / f"r.{suffix}" for suffix in ("html", "json", "jsonl", "csv", "sarif")]
    uses = [tmp_path / f"c.{suffix}" for suffix in ("html", "jsonl", "csv")]
    cli("check", memory, "-g", terms, *(f"--output={path}" for path in reports))
    cli("concordance", "valve", memory, *(f"--output={path}" for path in uses))
    for text in map(Path.read_text, reports + uses):
        assert "m.en-de.tsv" in text and tmp_path.name not in text
        assert ("job/m.en-de.tsv" in text) == is_inside


def test_inputs_of_one_name_stay_apart_in_reports():
    inputs = "/a/b/de/x.po", "/a/b/fr/x.po", "/c/res"
    names = [relative_name(name, inputs) for name in (*inputs[:2], "/c/res/de/y.po", "../z.po")]
    assert names == ["de/x.po", "fr/x.po", "res/de/y.po", "../z.po"]


@pytest.mark.parametrize(
    ("field", "value"), [("score", "*"), ("count", 1.5), ("pos", "X"), ("note", [])]
)
def test_a_glossary_with_a_wrong_value_is_refused_with_its_line(write, tmp_path, field, value):
    entry = Entry("hose", "Schlauch", 1.0, 1, 1, 1.0)
    Glossary("en", "de", [entry]).to_disk(path := tmp_path / "g.jsonl")
    record = json.loads(path.read_text()) | {"synonyms": None, "rivals": None}
    assert list(Glossary.from_disk(write("g.jsonl", json.dumps(record)))) == [entry]
    write("g.jsonl", f"{json.dumps(record)}\n{json.dumps(record | {field: value})}")
    with pytest.raises(TermalignError, match=f'line 2: "{field}"'):
        Glossary.from_disk(path)


def test_a_pair_that_is_too_long_to_align_is_copied(cli, write, tmp_path):
    long = {
        "id": 1,
        "source": "A valve. " * 12_000,
        "target": "Ein Ventil.",
        "spans": [[2, 7, "X"]],
    }
    short = {"source": "Open the valve.", "target": "Öffnen Sie das Ventil."}
    given = write("m.en-de.jsonl", f"{json.dumps(long)}\n{json.dumps(short)}\n")
    out = tmp_path / "out.jsonl"
    for command in (["convert", "--verbatim"], ["align"]):
        assert "line 1" in cli(*command, given, "-o", out).err
        first, second = map(json.loads, out.read_text().splitlines())
        assert (first["source"], first["target"]) == (long["source"], long["target"])
    assert (first["id"], first["words"], first["target_spans"]) == (1, [], [None])
    assert second["words"]
