"""What is written reads back, and no text crashes a reader or an aligner."""

from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from test_reading import FILES

import spacy_termalign as termalign
from spacy_termalign.components.building import sentence_pipeline
from spacy_termalign.formats.base import PairFormat
from spacy_termalign.formats.documents.reading import read_document
from spacy_termalign.formats.keywords import read_keywords
from spacy_termalign.formats.links import read_links
from spacy_termalign.formats.pairs import Pair, Pairs
from spacy_termalign.formats.registry import formats
from spacy_termalign.formats.termbases.reading import read_termbase
from spacy_termalign.formats.text.decoding import TextFile, clean
from spacy_termalign.formats.writing import write_files
from spacy_termalign.jobs.outputs import PAIR_WRITERS

quick = settings(
    max_examples=40,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
PIECES = [*"\"',;|\t\n\r =+-@<>&%{}_#.\\ä字\x00\xa0", "]]>", "|||", "the", "Blade", "_x0041_", "1"]
texts = st.lists(st.sampled_from(PIECES) | st.characters(codec="utf8"), max_size=10).map("".join)
words = texts.map(clean).filter(bool)


@pytest.mark.parametrize("suffix", [".tmx", ".csv", ".xlsx", ".jsonl"])
@quick
@given(st.lists(st.builds(Pair, words, words), min_size=1, max_size=4))
def test_pairs_read_back(suffix, tmp_path, given_pairs):
    write_files({tmp_path / f"a{suffix}": PAIR_WRITERS[suffix](Pairs("en", "de", given_pairs))})
    assert list(termalign.read(tmp_path / f"a{suffix}", verbatim=True)) == given_pairs


@pytest.mark.parametrize(
    ("suffix", "version"),
    [(".tbx", 2), (".tbx", 3), (".csv", None), (".xlsx", None), (".tmx", None), (".jsonl", None)],
)
@quick
@given(words, words)
def test_glossaries_read_back(suffix, version, tmp_path, source, target):
    glossary = termalign.Glossary("en", "de", [termalign.Entry(source, target, 1.0, 1, 1, 1.0)])
    glossary.to_disk(tmp_path / f"a{suffix}", tbx_version=version)
    assert read_termbase([tmp_path / f"a{suffix}"], ("en", "de")) == [
        (clean(source.lower()), clean(target.lower()))
    ]


@pytest.mark.parametrize(
    "suffix",
    [
        *(x.suffixes[0] for x in formats() if issubclass(x, PairFormat) and x.suffixes),
        ".tsv",
        ".txt",
    ],
)
@quick
@given(
    st.sampled_from([b"", *(text.encode() for text in FILES.values())]),
    st.integers(0, 200),
    texts.map(str.encode) | st.binary(max_size=20),
)
def test_damage_gives_pairs_or_a_message(suffix, write, sound, place, damage):
    path = write(f"a{suffix}", sound[:place] + damage + sound[place + 3 :])
    with suppress(termalign.TermalignError):
        assert all(source and target for source, target in termalign.read(path))
    with suppress(termalign.TermalignError):
        assert read_links(path)
    with suppress(termalign.TermalignError):
        assert read_keywords(path)


@pytest.mark.parametrize("suffix", [".txt", ".md", ".html", ".docx"])
@quick
@given(st.lists(texts, max_size=6).map("\n".join))
def test_any_document_gives_paragraphs_or_a_message(suffix, write, text):
    with suppress(termalign.TermalignError):
        assert all(
            paragraph.text for paragraph in read_document(TextFile(write(f"a{suffix}", text)))
        )


BUILDERS = {
    "hmm": lambda: termalign.blank("en", "de", clauses=True),
    "flow": lambda: termalign.blank("en", "ja", aligner="flow"),
    "hybrid": lambda: termalign.blank(
        "en", "de", aligner="hybrid", settings={"hybrid.pieces": "window"}
    ),
    "sentences": lambda: sentence_pipeline("en", "de", {}),
    "keywords": lambda: termalign.blank("en", "de", aligner="keywords"),
}


@pytest.mark.parametrize("name", BUILDERS)
def test_no_text_crashes_an_aligner(name):
    nlp = BUILDERS[name]()

    @settings(quick, max_examples=20)
    @given(st.lists(st.tuples(texts, texts), max_size=4))
    def check(odd):
        termalign.train(nlp, [*odd, ("a blade", "ein Messer")])
        for pair in odd:
            [doc] = nlp.pipe(termalign.pair_docs(nlp, [pair]))
            found = doc._.alignment
            links = found.words + found.terms + found.clauses + found.sentences + found.keywords
            assert all(0 <= link.score <= 1 for link in links)
            if name != "sentences":
                assert len(termalign.Glossary.from_docs([doc], min_count=1)) <= len(doc) ** 2

    check()
