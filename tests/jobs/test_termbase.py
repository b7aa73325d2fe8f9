import csv
import json

import openpyxl
import pytest
from lxml import etree
from workshop import LANGUAGES, ROWS, as_table, entries_of

import spacy_termalign as termalign
from spacy_termalign.components.tagger.component import EnglishTagger


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    """Nothing about washers is translated into Italian."""
    rows = [{**row, "it": ""} if "washer" in row["en"] else row for row in ROWS]
    path = tmp_path_factory.mktemp("many") / "workshop.tsv"
    path.write_text(as_table(rows=rows), "utf8")
    return path


@pytest.fixture(scope="module")
def termbase(table):
    return termalign.extract_termbase(table)


def rows_of(termbase):
    return {tuple(termbase.row(concept)) for concept in termbase}


def test_each_term_has_its_translations_or_an_empty_cell(termbase):
    expected = {(*row[:3], None) if "washer" in row else row for row in entries_of(*LANGUAGES)}
    assert termbase.target_langs == ["de", "fr", "it"] and rows_of(termbase) >= expected
    assert "washer" not in [entry.source for entry in termbase.glossary("it")]


def test_a_language_gets_what_it_gets_alone(termbase, table):
    alone = termalign.extract(termalign.blank("en", "de"), termalign.read(table, target_lang="de"))
    assert set(termbase.glossary("de")) == set(alone)


def test_the_source_is_tagged_once(table, monkeypatch):
    tagged, annotate = [], EnglishTagger.annotate
    monkeypatch.setattr(
        EnglishTagger, "annotate", lambda self, docs: (tagged.extend(docs), annotate(self, docs))
    )
    termalign.extract_termbase(table)
    assert len(tagged) == len(ROWS)


def test_a_source_other_than_english(table):
    termbase = termalign.extract_termbase(table, source_lang="fr", target_langs=["de", "en"])
    assert rows_of(termbase) >= entries_of("fr", "de", "en")


@pytest.mark.parametrize(
    ("version", "schema"), [(2, "TBXBasicRNGV02.rng"), (3, "TBXcoreStructV03.rng")]
)
def test_tbx_is_valid(termbase, tmp_path, public_data, version, schema):
    termbase.to_disk(tmp_path / "t.tbx", tbx_version=version)
    tree = etree.parse(tmp_path / "t.tbx")
    etree.RelaxNG(file=public_data / "formats" / "schemas" / schema).assertValid(tree)


@pytest.mark.parametrize("name", ["t.tbx", "t.csv", "t.xlsx", "t.tmx"])
def test_what_is_written_reads_back(termbase, tmp_path, name):
    termbase.to_disk(tmp_path / name)
    pairs = termalign.read(tmp_path / name, source_lang="en", target_lang="it")
    assert list(pairs) == [(e.source, e.target) for e in termbase.glossary("it")]


def test_a_table_has_only_languages_as_headings(termbase, tmp_path):
    termbase.to_disk(tmp_path / "t.csv")
    header, *rows = csv.reader((tmp_path / "t.csv").read_text("utf8").splitlines())
    assert header == list(LANGUAGES) and ["washer", "Scheibe", "rondelle", ""] in rows


def android(rows, lang):
    strings = (f'<string name="s{n}">{row[lang]}</string>' for n, row in enumerate(rows))
    return f"<resources>{''.join(strings)}</resources>"


def catalogue(rows, lang):
    messages = (f'msgid "{row["en"]}"\nmsgstr "{row[lang]}"\n' for row in rows)
    return "\n".join([f'msgid ""\nmsgstr "Language: {lang}\\n"\n', *messages])


def memory(rows):
    units = (
        "".join(f'<tuv xml:lang="{x}"><seg>{row[x]}</seg></tuv>' for x in ("fr", "en", "de"))
        for row in rows
    )
    body = "".join(f"<tu>{unit}</tu>" for unit in units)
    return f'<tmx><header srclang="en"/><body>{body}</body></tmx>'


@pytest.mark.parametrize(
    "files",
    [
        {"m.tmx": memory(ROWS)},
        {f"{lang}.po": catalogue(ROWS, lang) for lang in ("de", "fr")},
        {f"values{x}/strings.xml": android(ROWS, x[1:] or "en") for x in ("", "-de", "-fr")},
        {f"m.en-{x}.tsv": as_table(("en", x)).partition("\n")[2] for x in ("de", "fr")},
    ],
    ids=["tmx", "po", "android", "named"],
)
def test_all_languages_of_an_input(write, tmp_path, files):
    for name, text in files.items():
        write(name, text)
    assert rows_of(termalign.extract_termbase(tmp_path)) >= entries_of("en", "de", "fr")


def test_formats_of_two_languages_are_written_for_each(cli, table, tmp_path):
    for options in (["-o", "r.html"], ["--preset", "deepl", "-o", "g.csv"]):
        assert ".{lang}." in cli("extract", table, "-t", "all", *options, status=1).err
    outputs = "-o", tmp_path / "r.{lang}.html", "-o", tmp_path / "{lang}.tsv"
    cli("extract", table, "-t", "de,fr", "--preset", "deepl", *outputs)
    assert {x.name for x in tmp_path.iterdir()} == {"r.de.html", "r.fr.html", "de.tsv", "fr.tsv"}
    assert "chain\tchaîne" in (tmp_path / "fr.tsv").read_text("utf8")


def decisions(lang, *records):
    keys = "term", "target", "status"
    made = [dict(zip(keys, x, strict=True), side="source", source=x[0]) for x in records]
    header = {"format": "termalign-review", "version": 2, "source_lang": "en", "target_lang": lang}
    return json.dumps({**header, "decisions": made})


def test_each_language_has_its_own_review(table, write, tmp_path):
    write("de.json", decisions("de", ("lamp", "Leuchte", "accepted"), ("pump", "", "rejected")))
    write("fr.json", decisions("fr", ("chain", "chaîne", "accepted")))
    review = tmp_path / "{lang}.json"
    rows = rows_of(termalign.extract_termbase(table, review=review))
    assert rows >= {("lamp", "Leuchte", "lampe", "lampada"), ("pump", None, "pompe", "pompa")}
    accepted = termalign.extract_termbase(table, review=review, only="accepted")
    assert rows_of(accepted) == {("lamp", "Leuchte", None, None), ("chain", None, "chaîne", None)}


def test_an_edit_of_the_source_term_holds_for_all_languages(table, write, tmp_path):
    edited = json.loads(decisions("de", ("lamp", "Leuchte", "accepted")))
    edited["decisions"][0] |= {"source": "light", "details": {"definition": "It shines."}}
    termbase = termalign.extract_termbase(table, review=write("de.json", json.dumps(edited)))
    assert [x for x in rows_of(termbase) if "lampe" in x] == [
        ("light", "Leuchte", "lampe", "lampada")
    ]
    termbase.to_disk(tmp_path / "a.xlsx")
    header, *rows = openpyxl.load_workbook(tmp_path / "a.xlsx").active.values
    [row] = (dict(zip(header, row, strict=True)) for row in rows if row[0] == "light")
    assert (row["pos"], row["definition"]) == ("NOUN", "It shines.") and "lampe" in row[
        "context [fr]"
    ]


def test_a_clients_termbase_gets_the_languages_that_it_lacks(termbase, write, tmp_path):
    client = write("client.csv", "en,de,pl\nlamp,Leuchte,lampa\n")
    termbase.to_disk(out := tmp_path / "out.tbx", merge=client)
    first, *others = etree.parse(out).iter("termEntry")
    assert [term.text for term in first.iter("term")] == [
        "lamp",
        "Leuchte",
        "lampa",
        "lampe",
        "lampada",
    ]
    assert len(others) == len(termbase) - 1


def test_limits_are_for_the_list_of_terms(termbase, table):
    first, *others = (concept.term for concept in termbase)
    limited = termalign.extract_termbase(table, top=2, exclude=[first])
    assert [concept.term for concept in limited] == others[:2]
    listed = termalign.extract_termbase(table, terms=["chain", "gasket"], target_langs=["de"])
    assert rows_of(listed) == {("chain", "Kette"), ("gasket", None)}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["extract", "-t", "de,pl"], "There is no pl text. The input has de, en, fr, it."),
        (["extract", "-t", "de,en"], "other than the source"),
        (["extract", "-t", "all", "--model", "m"], "--model is for one target language"),
        (["align", "-t", "all"], "Only 'extract' and 'check'"),
    ],
)
def test_what_cannot_be_done_is_refused(cli, table, arguments, message):
    assert message in cli(*arguments, table, status=1).err


def test_all_languages_are_checked(cli, table, write):
    glossary = write("g.csv", "en,de,fr\nchain,Kette,courroie\n")
    printed = cli("check", table, "-t", "all", "-g", glossary, "--fail-over", 4, status=3)
    assert printed.out.startswith("[fr] chain → courroie: 5 findings") and "[de]" not in printed.out
    assert "The glossary has no it terms" in printed.err
