"""What the tools that write these files take for granted."""

import json

import pytest
from samples import WORDFAST

from spacy_termalign import TermalignError, read, read_documents
from spacy_termalign.formats.documents.reading import read_document
from spacy_termalign.formats.text.decoding import TextFile


@pytest.fixture
def project(tmp_path):
    def project(files):
        for name, text in files.items():
            (path := tmp_path / "app" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text if isinstance(text, str) else json.dumps(text), "utf8")
        return tmp_path / "app"

    return project


def test_keys_are_the_source_where_a_project_has_only_translations(project):
    keys = "Empty the bin", "Charge the battery"
    texts = {"fr": ("Videz le bac", "Chargez la batterie"), "de": ("Korb leeren", "Akku laden")}
    folder = project(
        {
            f"{lang}.lproj/Localizable.strings": "\n".join(map('"{}" = "{}";'.format, keys, own))
            for lang, own in texts.items()
        }
    )
    assert set(read(folder, target_lang="de")) == set(zip(keys, texts["de"], strict=True))


def test_a_region_in_lower_case_names_a_translation(project):
    resx = '<root><data name="a"><value>{}</value></data></root>'.format
    pairs = read(project({"Ui.resx": resx("Green lid"), "Ui.pt-br.resx": resx("Tampa verde")}))
    assert (pairs.target_lang, list(pairs)) == ("pt-BR", [("Green lid", "Tampa verde")])


def test_printf_flags_are_part_of_their_placeholder(write):
    [pair] = read(
        write("a.en-de.tsv", "Cut %-5d rows in %'.2f hours\t%-5d Reihen in %'.2f Stunden")
    )
    assert not {"%", "5", "2"} & set("".join(pair))


def test_chromes_placeholders_are_no_words(project):
    def messages(text):
        return {"a": {"message": text, "placeholders": {"owner": {"content": "$1"}}}}

    files = {"en": messages("Lawn of $OWNER$"), "de": messages("Rasen von $owner$")}
    [pair] = read(project({f"_locales/{x}/messages.json": own for x, own in files.items()}))
    assert "owner" not in "".join(pair).lower() and "Rasen" in pair.target


def test_java_doubles_an_apostrophe_beside_an_argument(project):
    files = {"ui.properties": "a=The tool {0}", "ui_fr.properties": "a=L''outil {0}"}
    assert read(project(files))[0].target.startswith("L'outil")


def test_numbered_plurals_of_i18next_meet_their_english(project):
    polish = {"blade_0": "jeden nóż", "blade_1": "{{count}} noże", "blade_2": "{{count}} noży"}
    files = {
        "en/ui.json": {"blade": "one blade", "blade_plural": "{{count}} blades"},
        "pl/ui.json": polish,
    }
    pairs = set(read(project(files)))
    assert ("one blade", "jeden nóż") in pairs and ("… blades", "… noże") in pairs


@pytest.mark.parametrize(
    ("name", "text", "paragraphs"),
    [
        ("a.vtt", "WEBVTT\n\n00:01.000 --> 00:02.000\n \nStop now.\n", ["Stop now."]),
        ("a.html", "<p>Lid</p><![odd[ x ]]><p>Fan</p>", ["Lid", "Fan"]),
        ("a.xhtml", '<?xml version="1.0"?><html><head><title/></head><p>Lid</p></html>', ["Lid"]),
        ("a.html", "<p><sup>[4]</sup> Not in m<sup>2</sup>.<sup>[5]</sup></p>", ["Not in m2."]),
    ],
)
def test_odd_but_valid_documents(name, text, paragraphs, write):
    assert [x.text for x in read_document(TextFile(write(name, text)))] == paragraphs


def test_terms_are_not_taken_from_a_pages_style(cli, write):
    page = "<style>font size; font size; font size</style>" + "<p>Lay the boundary wire.</p>" * 3
    printed = cli("terms", write("a.en.html", page)).out
    assert "boundary wire" in printed and "font" not in printed


def test_the_names_in_two_folders_tell_their_languages(project):
    folder = project({"one/a.en.html": "<p>Open the lid.", "two/a.de.html": "<p>Deckel öffnen."})
    pairs = read_documents(folder / "one", folder / "two")
    assert (pairs.source_lang, pairs.target_lang, len(pairs)) == ("en", "de", 1)


def test_digits_of_another_script_are_no_code(write):
    [pair] = read(write("a.en-ar.tsv", "{\\b Lid} 33\t{\\b غطاء} \\'٣٣"))
    assert "٣٣" in pair.target


def test_nor_are_they_in_wordfast(write):
    [pair] = read(write("a.txt", WORDFAST.replace("&'92;", "&'٣٣;")))
    assert "٣٣" in pair.target


def test_an_empty_translation_is_blamed_itself(write):
    source = write("strings.en.xml", '<resources><string name="a">Lid</string></resources>')
    with pytest.raises(TermalignError, match=r"strings\.de\.xml: "):
        read(source, write("strings.de.xml", ""))


def test_terms_takes_the_language_from_the_name(cli, write):
    printed = cli("terms", write("a.de.txt", "Prüfen Sie den Akku und das Kabel.\n" * 5)).out
    assert "Akku" in printed and "und" not in printed.split()
