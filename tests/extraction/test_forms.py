"""Dictionary forms and letter case, on both sides."""

import pytest
import spacy
from marked import entries_of, glossary_of
from spacy.tokens import Doc

import spacy_termalign as termalign


def test_the_singular_wins_over_a_more_frequent_plural():
    plural = "Delete the [cells].", "Löschen Sie die [Zellen]."
    singular = "Delete the [cell].", "Löschen Sie die [Zelle]."
    assert entries_of("de", plural, plural, plural, singular) == {"cell": "Zelle"}


@pytest.mark.parametrize(
    ("term", "lang", "translation", "entry"),
    [
        ("gloves", "de", "Handschuhe", ("glove", "Handschuh")),
        ("aluminium wheels", "de", "Aluminiumräder", ("aluminium wheel", "Aluminiumrad")),
        ("degrees of freedom", "de", "Freiheitsgrade", ("degree of freedom", "Freiheitsgrad")),
        ("brakes", "lv", "bremžu", ("brake", "bremze")),
        ("centimetres", "fi", "senttimetrejä", ("centimetre", "senttimetri")),
        ("pliers", "de", "Zange", ("pliers", "Zange")),
        ("data", "de", "Daten", ("data", "Daten")),
    ],
)
def test_a_plural_becomes_singular_unless_it_has_none(term, lang, translation, entry):
    pair = f"They need the [{term}].", f"… [{translation}]."
    others = [("They see the [women].", "… [Frauen]."), ("They see a [woman].", "… [Frau].")]
    assert entry in entries_of(lang, pair, *others * (lang == "de")).items()


@pytest.mark.parametrize(
    ("lang", "oblique", "lemma"),
    [
        ("de", "Bremsklotzes", "Bremsklotz"),
        ("ru", "лампой", "лампа"),
        ("fi", "sivutyylin", "sivutyyli"),
    ],
)
def test_the_head_is_in_its_citation_form_though_the_text_lacks_it(lang, oblique, lemma):
    [entry] = glossary_of(
        lang, *[("Look at the rim of the [part].", f"… x [{oblique}].")] * 2, min_score=0
    )
    assert (entry.target, entry.target_forms) == (lemma, (oblique,))


RUSSIAN = [
    ("The [new1 table2] is3 empty.", "[Новая1 таблица2] уже3 пуста."),
    ("The [red1 button2] is3 off.", "[Красная1 кнопка2] уже3 отключена."),
    ("The [new1 file2] is3 empty.", "[Новый1 файл2] уже3 пуст."),
    ("The [hidden1 text2] is3 long.", "[Скрытый1 текст2] уже3 длинный."),
    ("Open3 a [file1 list2].", "Откройте3 [список2 файлов1]."),
    ("Click3 the [table1 border2].", "Щелкните3 [границу2 таблицы1]."),
]


def test_adjectives_follow_the_head_and_dependents_stay():
    entries = entries_of(
        "ru",
        *RUSSIAN,
        ("Click on3 the [horizontal1 ruler2].", "Щелкните по3 [горизонтальной1 линейке2]."),
        ("Type in3 the [vertical1 column2].", "Введите в3 [вертикальном1 столбце2]."),
        ("Change3 the [page1 width2].", "Измените3 [ширину2 страницы1]."),
    )
    assert entries["horizontal ruler"] == "горизонтальная линейка"
    assert entries["vertical column"] == "вертикальный столбец"
    assert entries["page width"] == "ширина страницы"


def test_a_german_adjective_has_the_ending_that_it_has_without_an_article():
    entries = entries_of(
        "de",
        ("Avoid4 the3 [elastic1 region2].", "Meiden4 Sie den3 [elastischen1 Bereich2]."),
        ("Close4 the3 [empty1 document2].", "Schließen4 Sie das3 [leere1 Dokument2]."),
        (
            "Begin4 with3 [regular1 maintenance2].",
            "Beginnen4 Sie mit3 der [regelmäßigen1 Wartung2].",
        ),
    )
    assert list(map(entries.get, ("elastic region", "empty document", "regular maintenance"))) == [
        "elastischer Bereich",
        "leeres Dokument",
        "regelmäßige Wartung",
    ]


def test_a_label_overrules_the_lexicon():
    """Which has "düğme" as a form of the verb "düğ"."""
    label, oblique = ("[Button]", "[Düğme]"), ("Press the [button].", "[Düğmeye] basın.")
    assert entries_of("tr", label, label, oblique) == {"button": "düğme"}


def test_an_unknown_word_stays_as_the_text_has_it():
    pair = "Look at the rim of the [widget].", "… x [qzxwqq]."
    assert entries_of("pl", pair, pair) == {"widget": "qzxwqq"}


def test_without_a_lexicon_the_subjects_form_is_learnt_from_the_text():
    nouns = {"cursor": "kurtsore", "printer": "inprimagailu", "table": "taul", "key": "gako"}
    pairs = []
    for english, stem in nouns.items():
        pairs += [(f"The [{english}] is new.", f"[{stem.title()}a] berria da.")] * 4
        pairs += [(f"Say the name of the [{english}].", f"Esan [{stem}aren] izena.")] * 6
    assert entries_of("eu", *pairs) == {english: f"{stem}a" for english, stem in nouns.items()}


def test_a_pipeline_gives_the_lemma_that_no_lexicon_has():
    nlp = termalign.blank("en", "eu")
    doc = nlp.get_pipe("termalign_tagger")(nlp.make_doc("Open the valves"))
    analysis = {
        "pos": ["VERB", "NOUN"],
        "lemmas": ["ireki", "balbula"],
        "morphs": ["", "Number=Plur"],
    }
    doc._.target = target = Doc(spacy.blank("eu").vocab, ["Ireki", "balbulak"], **analysis)
    termalign.set_alignment(doc, words=[(0, 0), (2, 1)], terms=[(doc[2:], target[1:])])
    [entry] = termalign.Glossary.from_docs([doc, doc])
    assert (entry.source, entry.target) == ("valve", "balbula")


def test_terms_that_a_pipeline_found_get_their_dictionary_form_too():
    morphs = ["", "Case=Gen|Number=Sing", "Case=Gen|Gender=Masc|Number=Sing"]
    analysis = {"pos": ["DET", "ADJ", "NOUN"], "lemmas": ["der", "elastisch", "Bereich"]}
    words = ["des", "elastischen", "Bereichs"]
    doc = Doc(spacy.blank("de").vocab, words, morphs=morphs, **analysis)
    doc._.target = target = spacy.blank("fr")("du domaine élastique")
    termalign.set_alignment(doc, words=[(1, 2), (2, 1)], terms=[(doc[1:], target[1:])])
    [entry] = termalign.Glossary.from_docs([doc, doc])
    assert (entry.source, entry.target) == ("elastischer Bereich", "domaine élastique")


@pytest.mark.parametrize(
    ("lang", "pair", "entry"),
    [
        ("it", ("[Tray] is open.", "[Vassoio] aperto."), ("tray", "vassoio")),
        ("lv", ("[Parking Brake]", "[Stāvbremze]"), ("parking brake", "stāvbremze")),
        ("tr", ("[Heater]", "[Isıtıcı]"), ("heater", "ısıtıcı")),
        ("fr", ("[WARNING]", "[AVERTISSEMENT]"), ("warning", "avertissement")),
        (
            "de",
            ("See [Brake Fluid Change].", "Siehe [Bremsflüssigkeitswechsel]."),
            ("brake fluid change", "Bremsflüssigkeitswechsel"),
        ),
        ("it", ("Use the [USB1 disk2].", "Usa il [disco2 USB1]."), ("USB disk", "disco USB")),
        ("fr", ("It is sold in [Canada].", "Il est vendu au [Canada]."), ("Canada", "Canada")),
        (
            "pl",
            ("The [European1 Union2] is big.", "[Unia2 Europejska1] jest duża."),
            ("European Union", "Unia Europejska"),
        ),
    ],
)
def test_capitals_of_position_go_and_real_ones_stay(lang, pair, entry):
    assert list(entries_of(lang, pair, pair).items()) == [entry]


def test_a_loanword_has_its_capital_and_its_singular():
    entries = entries_of(
        "de",
        *[("Use git [branch] here.", "Nutzen Sie git [branch] hier.")] * 3,
        *[("Delete the [branch] now.", "Löschen Sie den [Branch] jetzt.")] * 3,
        *[("The name of the [tag].", "Der Name des [Tags].")] * 3,
        *[("Sign the [tag] now.", "Signieren Sie das [Tag] jetzt.")] * 3,
    )
    assert entries == {"branch": "Branch", "tag": "Tag"}
