"""The limit on nesting in JSON records."""

import pytest

import spacy_termalign as termalign
from spacy_termalign.formats.links import read_links


def record(depth, opening="[", closing="]"):
    field = opening * (depth - 1) + "1" + closing * (depth - 1)
    return f'{{"source": "a lid", "target": "ein Deckel", "meta": {field}}}\n'


@pytest.mark.parametrize("read", [termalign.read, termalign.read_keywords, read_links])
@pytest.mark.parametrize("line", [record(101), record(400, '{"a":', "}"), record(5000)], ids=len)
def test_a_deep_record_is_refused(read, line, write):
    with pytest.raises(termalign.TermalignError, match="nested over 100 deep"):
        read(write("a.en-de.jsonl", line))


def test_a_record_at_the_limit_is_aligned(nlp, write):
    brackets = f'{{"source": "a lid", "target": "ein Deckel", "meta": "{"[" * 500}"}}\n'
    pairs = termalign.read(write("a.en-de.jsonl", record(100) + brackets), verbatim=True)
    assert [str(x["meta"]).count("[") for x in termalign.align(nlp, pairs)] == [99, 500]
