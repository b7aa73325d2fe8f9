"""One pair and a glossary: what passes, and what is reported."""

import pytest

import spacy_termalign as termalign


@pytest.fixture
def findings(write):
    def findings(languages, source, target, *glossary):
        """An entry is "term=translation", with "!=" if it is forbidden, and perhaps ",verb"."""
        rows = [f"{languages.replace('-', ',')},pos,status"]
        for entry in glossary:
            term, rest = entry.split("=")
            columns = [term.rstrip("!"), *f"{rest},".split(",")[:2]]
            rows.append(",".join([*columns, "forbidden" * term.endswith("!")]))
        path = write("terms.csv", "\n".join(rows))
        return termalign.check(termalign.blank(*languages.split("-")), [(source, target)], path)

    return findings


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
        # Katakana compounds, articles and pronouns that are joined on, and separated verbs.
        (
            "en-ja",
            "Update the printer driver.",
            "プリンタードライバーを更新します。",
            "driver=ドライバー",
        ),
        ("en-ar", "Change your language.", "غيّر لغتك.", "language=اللغة"),
        ("en-he", "Open the folder.", "פתח את התיקייה.", "folder=תיקייה"),
        ("en-de", "Attach the hose.", "Schließen Sie den Schlauch an.", "attach=anschließen,verb"),
        ("en-nl", "Save the draft.", "Sla het concept op.", "save=opslaan,verb"),
        # Another part of speech than the entry's.
        ("en-de", "The search was slow.", "Die Abfrage war langsam.", "search=suchen,verb"),
        ("en-de", "You can print it.", "Sie können es drucken.", "print=Abzug,noun"),
        # A name is not the common word, and no term stands in a larger unit.
        ("en-de", "Both teams won.", "Beide Mannschaften gewannen.", "Teams=Teams"),
        ("en-de", "Load the plug-in.", "Die Erweiterung laden.", "plug=Stecker"),
        ("en-de", "Call us in case of fire.", "Rufen Sie uns bei Feuer an.", "case=Gehäuse"),
        ("en-nl", "Hello, :name.", "Hallo, :name.", "name=naam"),
        # A term need not be said twice.
        (
            "en-de",
            "Open the lid and clean the lid.",
            "Den Deckel öffnen und reinigen.",
            "lid=Deckel",
        ),
    ],
)
def test_a_right_translation_passes(findings, case):
    assert findings(*case) == []


@pytest.mark.parametrize(
    "case",
    [
        ("en-de", "Turn the wheel by one degree.", "Um ein Grad drehen.", "wheel=Rad"),
        ("en-fr", "Check the port.", "Vérifiez le support.", "port=port"),
        ("en-et", "Check the wheels.", "Kontrollige rehvid.", "wheel=ratas"),
        ("de-en", "Die Bremsklötze ersetzen.", "Replace the brake shoes.", "Bremsklotz=brake pad"),
        ("en-ja", "Buy a ring.", "モニタリングを購入します。", "ring=リング"),
        ("en-de", "Watch it on YouTube.", "Auf Youtube ansehen.", "YouTube=YouTube"),
        ("en-de", "Search", "Recherche", "search=Suche"),
        ("en-de", "Switch the pump off.", "Stoppen Sie die Pumpe.", "switch off=ausschalten"),
        ("en-de", "Check the position.", "Die Vorlage prüfen.", "position=Lage"),
        ("en-de", "Use UDP/IP.", "UDP verwenden.", "UDP/IP=UDP/IP"),
        ("en-de", "Clean the lawnmower.", "Das Gerät reinigen.", "lawn mower=Rasenmäher"),
        ("en-de", "Attach the hose.", "Schließen Sie den Schlauch.", "attach=anschließen"),
        ("en-fr", "Click the Edit button.", "Cliquez sur le bouton Traiter.", "edit=modifier"),
    ],
)
def test_another_word_is_reported_though_it_holds_the_expected_letters(findings, case):
    [finding] = findings(*case)
    assert finding.term == case[-1].split("=")[0]


def test_a_forbidden_spelling_is_told_from_the_allowed_one(findings):
    glossary = "email=E-Mail", "email!=Email"
    assert findings("en-de", "Send the email.", "Die E-Mail senden.", *glossary) == []
    [finding] = findings("en-de", "Send the email.", "Die Email senden.", *glossary)
    assert (finding.kind, finding.used, finding.expected) == ("forbidden", "Email", ("E-Mail",))
    assert finding.source[slice(*finding.source_span)] == "email"
    assert finding.target[slice(*finding.target_span)] == "Email"


@pytest.mark.parametrize(
    "pair",
    [
        ("Upload stopped", "Upload angehalten"),
        ("Clear uploads", "Uploads leeren"),
        ("Upload now", "Upload jetzt starten"),
    ],
)
def test_a_forbidden_word_is_reported_whatever_the_tag_of_its_term(findings, pair):
    [finding] = findings("en-de", *pair, "upload=Übertragung", "upload!=Upload")
    assert finding.kind == "forbidden"


def test_a_term_that_stands_twice_is_checked_twice(findings):
    pair = (
        "Take off the old lid and put on the new lid.",
        "Nehmen Sie den alten Deckel ab und montieren Sie die neue Haube.",
    )
    report = findings("en-de", *pair, "lid=Deckel")
    assert [finding.source_span for finding in report] == [(40, 43)]
    assert report.accuracy == termalign.TermAccuracy(uses=2, findings=1)


def test_an_empty_translation_lacks_the_term(findings):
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
    assert own[0].expected_count > 10 and "Ladestation" in own[0].expected_example.target
    assert len(found) - len(own) <= 4  # of some 180 terms, most of which are inflected


def test_without_a_glossary_one_slip_among_many_uses_is_reported(pairs):
    slip = "Clean the blade every week.", "Reinigen Sie die Klinge jede Woche."
    found = termalign.check(termalign.blank("en", "de"), [*pairs, slip])
    assert [(x.used, x.expected) for x in found if x.term == "blade"] == [("Klinge", ("Messer",))]


@pytest.mark.parametrize("glossary", [[], [("a", "b", "c")], ["ab"]])
def test_a_glossary_that_is_none_is_refused(nlp, glossary):
    with pytest.raises(termalign.TermalignError, match="glossary"):
        termalign.check(nlp, [("a", "b")], glossary)


def test_an_untrained_pipeline_stays_untrained():
    nlp = termalign.blank("en", "de")
    termalign.check(nlp, [("Open the folder.", "Den Ordner öffnen.")], {"folder": "Ordner"})
    assert not nlp.get_pipe("termalign_hmm").is_trained
