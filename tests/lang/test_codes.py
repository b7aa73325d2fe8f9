"""Language tags, the choice among variants, and the warning of a wrong language."""

import os
import subprocess
import sys

import pytest

from spacy_termalign.lang.codes import base_language, normal_tag, recognise, script_of
from spacy_termalign.lang.identification import warn_of_wrong_languages
from spacy_termalign.lang.tokenizers import blank_language
from spacy_termalign.lang.variants import AmbiguousVariantError, choose_variants


@pytest.mark.parametrize(
    ("name", "tag"),
    [
        ("DE_at", "de-AT"), ("ger", "de"), ("de_DE.UTF-8", "de-DE"), ("Uzbek", "uz"),
        ("sr_RS@latin", "sr-Latn-RS"), ("ca@valencia", "ca-valencia"), ("en@quot", "en-x-quot"),
        ("es-rMX", "es-MX"), ("b+sr+Latn", "sr-Latn"), ("zh-CHT", "zh-Hant"), ("FR-01", "fr"),
        ("sr_RS_#Latn", "sr-Latn-RS"), ("Spanish (Mexico)", "es-MX"), ("English US", "en-US"),
        ("Chinese Traditional", "zh-Hant"), ("Deutsch (Schweiz)", "de-CH"), ("Farsi", "fa"),
        ("Norwegian (Nynorsk)", "nn"), ("German (formal)", "de"), ("iw", "iw"), ("no", "no"),
        ("kab", "kab"),
        *((x, None) for x in ("key", "src", "Label", "German car", "de-manual", "No, thanks")),
    ],
)  # fmt: skip
def test_a_language_is_recognised_however_it_is_written(name, tag):
    assert recognise(name) == tag


def test_a_rare_language_can_be_asked_for():
    assert [normal_tag(name) for name in ("Bench", "bcq", "x-pseudo")] == ["bcq", "bcq", "x-pseudo"]


def test_a_tag_implies_its_macrolanguage_and_script():
    assert list(map(base_language, ["cmn", "arb", "iw", "no", "fil"])) == [
        "zh",
        "ar",
        "he",
        "nb",
        "tl",
    ]
    assert list(map(script_of, ["zh-HK", "sr", "sr-ME", "xx"])) == ["Hant", "Cyrl", "Latn", None]


@pytest.mark.parametrize(
    ("wanted", "found", "are_rivals", "chosen"),
    [
        ("de", "de-AT de", False, "de de-AT"),
        ("de", "de-AT de", True, "de"),
        ("de-AT", "de de-AT de-CH", False, "de-AT"),
        ("de-AT", "de de-CH", False, "de"),
        ("pt-PT", "pt pt-BR", False, "pt"),
        ("zh-Hant", "zh-CN zh-TW", False, "zh-TW"),
        ("zh-TW", "zh-CN zh-HK", False, "zh-HK"),
        ("zh-TW", "zh-CN", False, ""),
        ("sr", "sr-Latn sr", False, "sr"),
        ("zh", "zh-CN zh-TW", False, None),
        ("es", "es-ES es-MX", True, None),
    ],
)
def test_the_closest_variant_is_chosen_or_asked_for(wanted, found, are_rivals, chosen):
    if chosen is None:
        with pytest.raises(AmbiguousVariantError, match=found.replace(" ", " and ")):
            choose_variants(wanted, found.split(), lambda tags: are_rivals)
    else:
        assert choose_variants(wanted, found.split(), lambda tags: are_rivals) == chosen.split()


TITLES = {
    "en": "Water tank, Door lock, Power button, Light switch, Front wheel",
    "de": "Wasser ablassen, Tür öffnen, Taste drücken, Licht aus, Rad vorne",
    "fr": "Réservoir vide, Porte ouverte, Bouton rouge, Lumière éteinte, Roue avant",
    "el": "Δεξαμενή νερού, Κλειδαριά, Κουμπί, Διακόπτης, Τροχός",
    "zh": "储水装置, 门锁, 电源按钮, 灯开关, 前轮组件",
}


@pytest.mark.parametrize(
    ("written", "said", "warning"),
    [
        *((f"en {lang}", f"en {lang}", "") for lang in TITLES if lang != "en"),
        ("el en", "en el", "wrong way round"),
        ("de en", "en de", "wrong way round"),
        ("en fr", "en de", "read as de looks like fr"),
        ("en el", "en ru", "not written in the script of ru"),
        ("en zh", "en zh-TW", "not written in the script of zh-TW"),
    ],
)
def test_even_titles_show_a_wrong_language(written, said, warning, caplog):
    sides = (TITLES[lang].split(", ") for lang in written.split())
    warn_of_wrong_languages(list(zip(*sides, strict=True)), said.split())
    assert len(caplog.messages) == bool(warning) and warning in caplog.text


@pytest.mark.parametrize("lang", ["cmn", "nan", "zh-Hant-HK"])
def test_every_chinese_language_is_split(lang):
    assert len(blank_language(lang, "")("打開車門")) == 4


def test_half_width_katakana_stays_whole():
    assert [token.text for token in blank_language("ja", "")("ｻｰﾊﾞｰのﾃﾞｰﾀ")] == ["ｻｰﾊﾞｰ", "の", "ﾃﾞｰﾀ"]


def test_thai_needs_no_home_folder(write):
    pytest.importorskip("pythainlp")
    code = "from spacy_termalign.lang.tokenizers import blank_language as blank\n"
    code += "print(len(blank('th', 'pythainlp')('เปิดประตู')))"
    environment = os.environ | {"HOME": str(write("file", "") / "home")}
    assert subprocess.check_output([sys.executable, "-c", code], env=environment) == b"2\n"
