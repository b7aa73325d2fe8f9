"""Inputs that a careless reader would take minutes or gigabytes for."""

import json
import tracemalloc

import pytest

from spacy_termalign import read
from spacy_termalign.formats.documents.reading import read_document
from spacy_termalign.formats.text.decoding import TextFile, clean


def test_cells_that_open_a_quote_stay_in_their_rows(write):
    table = write("a.en-de.tsv", "".join(f'"Open {n}\t"Auf {n}\n' for n in range(600)))
    assert list(read(table)) == [(f'"Open {n}', f'"Auf {n}') for n in range(600)]


def test_a_long_key_is_not_copied_for_each_child(write):
    files = [
        write(f"{lang}.json", json.dumps({"k" * 50_000: {f"a{n}": text for n in range(2000)}}))
        for lang, text in (("en", "Open the lid"), ("de", "Deckel öffnen"))
    ]
    tracemalloc.start()
    n_pairs, (_, peak) = len(read(*files)), tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert n_pairs == 2000 and peak < 50_000 * 2000 / 2


@pytest.mark.parametrize("name", ["a.txt", "a.html"])
@pytest.mark.parametrize("middle", ["a" * 50_000, "中" + "\n" * 50_000, "<a " * 20_000], ids=len)
def test_long_runs_in_a_document(name, middle, write):
    assert read_document(TextFile(write(name, f"Before {middle} after")))[0].text[:6] == "Before"


def test_a_letter_keeps_thirty_marks():
    assert clean("x" + "\u0301" * 20_000 + " y") == "x" + "\u0301" * 30 + " y"
