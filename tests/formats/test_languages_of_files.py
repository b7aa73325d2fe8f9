"""Which files, units and columns are in the language that was asked for."""

import pytest
from test_reading import tmx

from spacy_termalign import TermalignError, read


def po(target, language=None, source="bus"):
    header = f'msgid ""\nmsgstr "Language: {language}\\n"\n' if language else ""
    return f'{header}msgid "{source}"\nmsgstr "{target}"\n'


CATALOGUES = {
    "pt.po": po("autocarro"),
    "pt_BR/LC_MESSAGES/app.po": po("ônibus", "pt"),
    "zh_CN.po": po("公共汽车", "zh_CN"),
    "zh_TW.po": po("公車", "zh_CN"),
    "uz.po": po("avtobus"),
    "uz@cyrillic.po": po("автобус"),
    "en_AU.po": po("coach", "en_AU"),
    "nl/app.po": po("autobus"),
    "unnamed.po": po("???"),
}


@pytest.fixture
def folder(write, tmp_path):
    for name, text in CATALOGUES.items():
        write(name, text)
    return tmp_path


@pytest.mark.parametrize("source_lang", [None, "en"])
@pytest.mark.parametrize(
    ("lang", "target"),
    [
        ("pt", "autocarro"), ("pt-PT", "autocarro"), ("pt-BR", "ônibus"), ("zh-Hant", "公車"),
        ("zh-CN", "公共汽车"), ("uz", "avtobus"), ("uz-Cyrl", "автобус"), ("nl", "autobus"),
        ("en-AU", "coach"),
    ],
)  # fmt: skip
def test_a_folder_gives_one_variant(folder, source_lang, lang, target):
    assert list(read(folder, source_lang=source_lang, target_lang=lang)) == [("bus", target)]


def test_an_ambiguous_or_missing_variant_is_reported(folder, caplog):
    with pytest.raises(TermalignError, match="has zh-CN and zh-TW"):
        read(folder, target_lang="zh")
    with pytest.raises(TermalignError, match="has pt and pt-BR"):
        read(folder / "pt.po", folder / "pt_BR")
    with pytest.raises(TermalignError, match="Nor was anything read from 8 other files"):
        read(folder, target_lang="fr")
    assert read(folder / "pt.po", target_lang="pt-BR").target_lang == "pt"
    assert "no pt-BR text, so pt was read" in caplog.text


def test_regions_that_never_disagree_are_read_together_unless_one_is_asked_for(write, caplog):
    path = write("a.tmx", tmx({"en": "lid", "de-DE": "Deckel"}, {"en": "bag", "de-AT": "Sackerl"}))
    assert len(read(path, target_lang="de")) == 2 and "read together" in caplog.text
    pairs = read(path, target_lang="de-AT")
    assert list(pairs) == [("bag", "Sackerl")] and pairs.skipped == {
        "another language or variant": 1
    }
    path = write("b.tmx", tmx({"en": "bag", "de-DE": "Tüte"}, {"en": "bag", "de-AT": "Sackerl"}))
    with pytest.raises(TermalignError, match="de-DE and de-AT"):
        read(path, target_lang="de")


def test_a_plain_code_stands_for_a_script_only_if_its_text_is_in_it(write):
    pairs = read(write("a.csv", "English,Chinese\nbus,公車\n"), target_lang="zh-TW")
    assert pairs.target_lang == "zh-TW"
    with pytest.raises(TermalignError, match="not in the script of zh-TW"):
        read(write("a.csv", "English,Chinese\nbus,公共汽车\n"), target_lang="zh-TW")


@pytest.mark.parametrize("third", ["x-test", "qps-ploc", "en-XA", "not a tag!", ""])
def test_an_unknown_third_language_stops_nothing(third, write):
    path = write("a.tmx", tmx({"en": "lid", third: "???", "de": "Deckel"}))
    assert list(read(path)) == [("lid", "Deckel")]


@pytest.mark.parametrize(
    ("header", "lang"),
    [
        ("Spanish (Spain),English,Spanish (Mexico)", "es-MX"),
        ("Target (Spanish; Spain),Source,Translation [Spanish - Mexico]", "es-MX"),
        ("text_es_ES,text_en,text_es_MX", "es-MX"),
        ("eo,en,ha", "ha"),
        ("de,en,bcq", "bcq"),
    ],
)
def test_columns_keep_their_variants_and_rare_languages(header, lang, write):
    path = write("a.tsv", header.replace(",", "\t").replace(";", ",") + "\na\tb\tc\n")
    assert list(read(path, source_lang="en", target_lang=lang)) == [("b", "c")]


def test_two_columns_of_one_language_are_reported(write, caplog):
    assert read(write("a.csv", "en,German (formal),German (informal)\nyou,Sie,du\n"))[0][1] == "Sie"
    assert "columns 2 and 3 are de" in caplog.text


@pytest.mark.parametrize(
    ("name", "languages"),
    [("a.en-cmn.tsv", "en cmn"), ("a.zh-Hant-uz.tsv", "zh-Hant uz"), ("a.pt-br.tsv", "und und")],
)
def test_languages_in_a_name(name, languages, write):
    pairs = read(write(name, "a\tb\n"))
    assert f"{pairs.source_lang} {pairs.target_lang}" == languages
