"""Where a translation starts and ends."""

import pytest
from marked import entries_of, glossary_of

FRENCH = [
    ("The3 [file1] is2 empty.", "Le3 [fichier1] est2 vide."),
    ("The3 [tables1] are2 empty.", "Les3 [tables1] sont2 vides."),
    ("The3 [views1] are2 not4 empty.", "Les3 [vues1] ne4 sont2 pas vides."),
]


@pytest.mark.parametrize(
    ("source", "target", "translation"),
    [
        (
            "Use [logical1 operators2].",
            "Utilisez [les opérateurs2 logiques1].",
            "opérateur logique",
        ),
        ("Use the [parser1].", "Utilisez [l'analyseur1].", "analyseur"),
        ("These [servers1] are2 gone.", "Ces [serveurs1 ne sont2] plus là.", "serveur"),
    ],
)
def test_no_article_or_verb_stands_at_an_edge(source, target, translation):
    assert translation in entries_of("fr", *FRENCH, (source, target)).values()


def test_a_word_that_nearly_always_follows_is_added():
    whole, cut = "Ouvrez2 le [pied1 de page].", "Ouvrez2 le [pied1] de page."
    pairs = [("Open2 the [footer1].", text) for text in (cut, cut, cut, whole)]
    pairs.append(("Close2 the [page1].", "Fermez2 la [page1]."))
    assert entries_of("fr", *pairs)["footer"] == "pied de page"


def test_a_word_that_was_cut_in_a_script_without_spaces_is_completed():
    texts = ["我发[热]。", "他也发[热]了。", "发[热]很常见。", "有发[热]吗？"]
    assert entries_of("zh", *(("I have a [fever].", text) for text in texts)) == {"fever": "发热"}


def test_a_german_noun_phrase_ends_in_its_noun_but_a_label_need_not():
    entries = entries_of(
        "de",
        ("Add the [protocol header1].", "Den [Protokollkopf1 hinzufügen]."),
        ("Use the [untracked2 cache1].", "Den [Cache1 für unversionierte2] Dateien nutzen."),
        ("Choose [Protect2 Sheet1] now.", "Wählen Sie [Tabelle1 schützen2] aus."),
    )
    assert entries == {
        "protocol header": "Protokollkopf",
        "untracked cache": "Cache für unversionierte Dateien",
        "protect sheet": "Tabelle schützen",
    }


def test_a_translation_that_lacks_a_word_of_its_term_counts_for_little():
    whole = "Set4 the [line1 style2].", "Задайте4 [стиль2 линии1]."
    shared = "Set4 the [line1 style2] and colour3.", "Задайте4 [стиль2] и цвет3 линии1."
    [entry] = glossary_of("ru", whole, shared, shared)
    assert entry.target == "стиль линии"
