"""One pair and a glossary: what passes, and what is reported."""

import pytest

import spacy_termalign as termalign
from spacy_termalign.glossary.termbase import TermPair


def findings(languages, source, target, *glossary):
    """A glossary is written as "term=translation", or with "!=" for a forbidden one."""
    entries = [
        TermPair(term.rstrip("!"), translation, term.endswith("!"))
        for term, translation in (entry.split("=") for entry in glossary)
    ]
    return termalign.check(termalign.blank(*languages.split("-")), [(source, target)], entries)


@pytest.mark.parametrize(
    "case",
    [
        # In a compound, in the plural, and with a part left out.
        (
            "en-de",
            "Clean the oil filter cap.",
            "Den Ölfilterdeckel reinigen.",
            "oil filter=Ölfilter",
        ),
        (
            "en-de",
            "Replace the brake pads.",
            "Die Bremsklötze ersetzen.",
            "brake pad=Bremsklotz",
            "brake=Bremse",
            "pad=Polster",
        ),
        (
            "en-de",
            "Check the oil filter and the air filter.",
            "Öl- und Luftfilter prüfen.",
            "oil filter=Ölfilter",
        ),
        # Any of several translations.
        (
            "en-de",
            "Open the folder.",
            "Das Verzeichnis öffnen.",
            "folder=Ordner",
            "folder=Verzeichnis",
        ),
        # A verb, an address and an acronym's look-alike are not the term.
        ("en-de", "You can file a complaint.", "Sie können Beschwerde einreichen.", "file=Datei"),
        (
            "en-de",
            "See https://example.org/folder now.",
            "Siehe https://example.org/folder jetzt.",
            "folder=Ordner",
        ),
        ("en-de", "Open it now.", "Jetzt öffnen.", "IT=EDV"),
        # Stems that change.
        ("en-fi", "Change the width.", "Muuta leveyttä.", "width=leveys"),
        (
            "en-ru",
            "Drag the horizontal ruler.",
            "Перетащите край горизонтальной линейки.",
            "horizontal ruler=горизонтальная линейка",
        ),
        ("en-pl", "Click in the cell.", "Kliknij w komórce.", "cell=komórka"),
        ("en-et", "Check the wheels.", "Kontrollige rattaid.", "wheel=ratas"),
        (
            "en-lt",
            "Replace the brake pads.",
            "Pakeiskite stabdžių trinkeles.",
            "brake pad=stabdžių trinkelė",
        ),
        ("de-en", "Die Bremsklötze ersetzen.", "Replace the brake pads.", "Bremsklotz=brake pad"),
        ("en-ja", "Open the file.", "ファイルを開きます。", "file=ファイル"),
    ],
)
def test_a_right_translation_passes(case):
    assert findings(*case) == []


@pytest.mark.parametrize(
    "case",
    [
        ("en-de", "Turn the wheel by one degree.", "Um ein Grad drehen.", "wheel=Rad"),
        ("en-fr", "Check the port.", "Vérifiez le support.", "port=port"),
        ("en-et", "Check the wheels.", "Kontrollige rehvid.", "wheel=ratas"),
        ("de-en", "Die Bremsklötze ersetzen.", "Replace the brake shoes.", "Bremsklotz=brake pad"),
    ],
)
def test_another_word_is_reported_though_it_holds_the_expected_letters(case):
    [finding] = findings(*case)
    assert finding.term == case[-1].split("=")[0]


def test_a_forbidden_spelling_is_told_from_the_allowed_one():
    glossary = "email=E-Mail", "email!=Email"
    assert findings("en-de", "Send the email.", "Die E-Mail senden.", *glossary) == []
    [finding] = findings("en-de", "Send the email.", "Die Email senden.", *glossary)
    assert (finding.kind, finding.used, finding.expected) == ("forbidden", "Email", ("E-Mail",))
    assert finding.source[slice(*finding.source_span)] == "email"
    assert finding.target[slice(*finding.target_span)] == "Email"


def test_an_empty_translation_lacks_the_term():
    [finding] = findings("en-de", "Open the folder.", "", "folder=Ordner")
    assert (finding.kind, finding.used, finding.place) == ("missing", None, "pair 1")


def test_the_expected_word_does_not_count_where_it_translates_another(nlp):
    pair = (
        "Put the blade near the boundary wire.",
        "Legen Sie das Messer neben das Begrenzungskabel.",
    )
    assert termalign.check(nlp, [pair], {"blade": "Messer"}) == []
    [finding] = termalign.check(nlp, [pair], {"boundary wire": "Messer"})
    assert (finding.kind, finding.used) == ("different", "Begrenzungskabel")


def test_without_a_glossary_the_minority_is_reported(pairs):
    wrong = [
        (source.replace(".", "!"), target.replace("Ladestation", "Dockingstation"))
        for source, target in pairs
        if "charging station" in source and " Ladestation" in target
    ][:3]
    found = termalign.check(termalign.blank("en", "de"), [*pairs, *wrong])
    own = [finding for finding in found if finding.term == "charging station"]
    assert [(x.source, x.target) for x in own] == wrong
    assert {(x.kind, x.expected, x.used) for x in own} == {
        ("inconsistent", ("Ladestation",), "Dockingstation")
    }
    assert len(found) - len(own) <= 4  # of some 180 terms, most of which are inflected


@pytest.mark.parametrize("glossary", [[], [("a", "b", "c")], ["ab"]])
def test_a_glossary_that_is_none_is_refused(nlp, glossary):
    with pytest.raises(termalign.TermalignError, match="glossary"):
        termalign.check(nlp, [("a", "b")], glossary)


def test_an_untrained_pipeline_stays_untrained():
    nlp = termalign.blank("en", "de")
    termalign.check(nlp, [("Open the folder.", "Den Ordner öffnen.")], {"folder": "Ordner"})
    assert not nlp.get_pipe("termalign_hmm").is_trained
