"""The findings page, in a real browser."""

import pytest
from conftest import press

import spacy_termalign as termalign

PAIRS = [
    ("Check the wheel.", "Prüfen Sie die Rolle."),
    ("Clean the <b>blade</b>.", "Reinigen Sie die <b>Klinge</b>."),
    ("Replace the blade.", "Ersetzen Sie die Klinge."),
    ("Check the blade.", "Prüfen Sie die Schneide."),
    ("Open the app.", "Öffnen Sie die Applikation."),
    ("Check the battery.", "Prüfen Sie den Akku."),
    ("Put the robotic mower in the charging station.", "Bei Regen zeigt das Display nichts an."),
]
TERMBASE = """en,de,status
wheel,Rad,
blade,Messer,
blade,Schneide,forbidden
app,Applikation,forbidden
battery,Akku,
"""


@pytest.fixture
def check(nlp, write):
    return lambda **options: termalign.check(nlp, PAIRS, write("terms.csv", TERMBASE), **options)


@pytest.fixture
def page(check, visit, tmp_path):
    check().to_disk(tmp_path / "findings.html")
    return visit(tmp_path / "findings.html")


def options(page, name):
    return page.get_by_label(name, exact=True).locator("option").all_text_contents()


def test_the_page_stands_by_itself(page):
    facts = page.text_content("dl")
    assert "terms.csv: 4 terms, 2 forbidden translations" in facts
    assert "English → German: 7 pairs; 6 uses of 4 terms" in facts
    assert [" ".join(text.split()) for text in page.locator("h2").all_text_contents()] == [
        "app: do not use Applikation German",
        "blade → Messer German",
        "wheel → Rad German",
        "Perhaps no translation German",
    ]
    second = page.locator("article").nth(1)
    assert second.locator("mark").all_text_contents() == ["blade", "Klinge"]
    assert second.locator(".source").text_content() == "Clean the <b>blade</b>."
    assert "German · pair 2" in " ".join(second.text_content().split())


def test_counts_respect_the_other_filters_and_search_reads_only_the_texts(page):
    page.get_by_label("Kind").select_option("forbidden")
    assert options(page, "Term") == ["All (2)", "app (1)", "blade (1)", "wheel (0)"]
    assert options(page, "Language") == ["All (2)", "German (2)"]
    page.get_by_label("Search").fill("PRUFEN")
    assert page.text_content("#summary") == "1 finding for 1 term"
    page.get_by_label("Search").fill("forbidden")
    assert page.get_by_text("No finding matches.").is_visible()


def test_a_filter_starts_at_the_top(page):
    press(page, "End")
    assert page.evaluate("scrollY") > 0
    page.get_by_label("Kind").select_option("different")
    assert page.evaluate("scrollY") == 0


def test_exceptions_are_made_by_keyboard_and_hold_in_the_next_run(page, check, download, visit):
    press(page, "i a Enter End i")  # the app; "Klinge" in two pairs; the doubtful pair
    page.reload()
    assert options(page, "State") == ["All (6)", "Open (2)", "Ignored (2)", "Allowed (2)"]
    report = check(ignore=(first := download(page, "Download exceptions")))
    assert [x.used for x in report] == ["Schneide", "Rolle"] and not report.doubtful_pairs
    assert report.accuracy.ignored == 3

    report.to_disk(first.with_name("next.html"))
    page = visit(first.with_name("next.html"))
    press(page, "t t u")
    assert [x.used for x in check(ignore=download(page, "Download exceptions"))] == ["Rolle"]


def test_no_action_ignores_more_than_was_meant(page):
    page.get_by_role("button", name="Ignore", exact=True).dblclick()
    page.get_by_label("Kind").focus()
    press(page, "i t")
    assert options(page, "State")[2] == "Ignored (1)"
    press(page, "Escape Home o")
    assert options(page, "State")[2] == "Ignored (0)"
