"""Ways in which the review page could lose a reviewer's work, with real clicks and keys."""

import csv
import json
from dataclasses import replace

import pytest
from conftest import SAMPLE, press

from spacy_termalign import Entry, Glossary
from spacy_termalign.glossary.records import Example, Rival

EXAMPLE = Example("Open the hatch.", "Öffnen Sie die Luke.", (9, 14), (15, 19))
RIVALS = (Rival("Deckel", 2, None, ("Deckel",), "masculine"),)
LINK = {"acronym": "BP", "long_form": "bilge pump"}
BOAT = Glossary(
    "en",
    "de",
    [
        Entry("hatch", "Luke", 0.9, 6, 4, 0.9, RIVALS, (EXAMPLE,), target_gender="feminine"),
        Entry("bilge pump", "Lenzpumpe", 0.9, 4, 4, 0.9, **LINK),
        Entry("BP", "LP", 0.9, 3, 3, 0.9, **LINK),
        *(Entry(f"part {n}", f"Teil {n}", 0.9, 2, 2, 0.9) for n in range(60)),
    ],
)


@pytest.fixture
def rows(download):
    def rows(page):
        return list(csv.DictReader(download(page, "as CSV").read_text("utf-8-sig").splitlines()))

    return rows


def load(page, path):
    page.set_input_files("#file", path)
    page.get_by_text(f"{path.name} changed").wait_for()
    return page.text_content("#message")


def selected(page):
    return page.text_content("[aria-selected=true] td[lang]")


def test_entries_that_become_equal_are_merged(cli, review, glossary, download, rows, tmp_path):
    page, kept = review(glossary), glossary[1]
    press(page, "e")
    page.get_by_label("Source term").fill(kept.source)
    page.get_by_label("Target term").fill(kept.target)
    page.get_by_label("Note").fill("Was misread.")
    press(page, "Enter e")
    page.get_by_label("Definition").fill("It carries the signal.")
    press(page, "Enter")
    [row] = rows(page)
    assert (row["definition"], row["note"]) == ("It carries the signal.", "Was misread.")
    assert row["count"] == str(kept.count)
    outputs = "-o", tmp_path / "a.csv", "-o", tmp_path / "a.tbx", "-o", tmp_path / "a.html"
    cli("extract", SAMPLE, "--review", download(page, "Decisions"), "--only", "accepted", *outputs)
    for kind in ("csv", "tbx"):
        assert download(page, f"as {kind}").read_bytes() == (tmp_path / f"a.{kind}").read_bytes()


@pytest.mark.parametrize(("typed", "gender"), [("Klappe", "feminine"), ("Deckel", "masculine")])
def test_the_gender_that_the_form_shows_is_saved(review, rows, typed, gender):
    press(page := review(BOAT), "e")
    page.get_by_label("Target term").fill(typed)
    assert page.get_by_label("Target gender").input_value() == gender
    press(page, "Enter")
    assert rows(page)[0]["target_gender"] == gender


def test_a_typed_context_outlasts_a_new_translation(review, rows):
    press(page := review(BOAT), "e")
    page.get_by_text("Contexts").click()
    page.get_by_label("Context 2, target").fill("Bei Sturm schließen.")
    press(page, "Enter Home 1")
    [row] = rows(page)
    assert (row["target_example"], row["target_example_2"]) == ("", "Bei Sturm schließen.")


@pytest.mark.parametrize("keys", ["r", "1", "o", "e x Enter", "u"])
def test_an_earlier_file_with_one_more_decision_reverts_nothing(
    review, download, rows, write, keys
):
    press(page := review(BOAT), "End a Home a")
    earlier = json.loads(download(page, "Decisions").read_text("utf8"))
    press(page, f"Home {keys}")
    page.reload()
    before = rows(page)
    added = {"term": "keel", "side": "source", "status": "accepted", "source": "keel"}
    earlier["decisions"].append(added | {"target": "Kiel"})
    assert load(page, write("more.json", json.dumps(earlier))) == "more.json changed 1 entry."
    *others, last = rows(page)
    assert (others, last["target"]) == (before, "Kiel")


@pytest.mark.parametrize("button", ["Save and accept", "Cancel"])
def test_a_double_click_in_the_editor_does_not_reach_the_row_beneath(review, button):
    press(page := review(BOAT), "e")
    page.get_by_role("button", name=button).dblclick()
    assert not page.is_visible("#editor")
    assert selected(page) == ("hatch" if button == "Cancel" else "bilge pump")


@pytest.mark.parametrize("width", [375, 800, 1280])
def test_a_double_click_on_a_row_edits_that_row(review, width):
    page = review(BOAT)
    page.set_viewport_size({"width": width, "height": 720})
    page.get_by_role("gridcell", name="bilge pump").dblclick(delay=30)
    page.keyboard.type("n")
    assert page.get_by_label("Target term").input_value() == "Lenzpumpen"
    assert page.text_content("#progress").startswith("0 of")


@pytest.mark.parametrize("term", ["hatch", "Hatches"])
def test_adding_an_open_term_asks_first(review, rows, term):
    press(page := review(BOAT), "n")
    page.keyboard.type(term)
    page.get_by_label("Target term").fill("Klappe")
    page.get_by_role("button", name="Save and accept").dblclick()
    assert "is in the list already" in page.inner_text("#editor-title")
    assert page.text_content("#progress").startswith("0 of")
    page.get_by_role("button", name="Save and accept").click()
    assert [(row["target"], row["count"]) for row in rows(page)] == [("Klappe", "6")]


@pytest.mark.parametrize(("keys", "rejected"), [("j a r", "BP"), ("j r a", "bilge pump")])
def test_a_rejected_acronym_or_long_form_is_in_no_download(review, download, keys, rejected):
    press(page := review(BOAT), keys)
    for kind in ("CSV", "TBX"):
        assert rejected not in download(page, f"as {kind}").read_text("utf8")


def test_many_conflicts_give_a_short_message_and_a_list(review, download):
    press(other := review(replace(BOAT, entries=BOAT.entries[1:])), "Shift+R")
    press(page := review(BOAT), "Shift+A")
    message = load(page, download(other, "Decisions"))
    assert "and 59 more" in message and len(message) < 200
    assert page.locator("#scroller").bounding_box()["height"] > 400
    page.get_by_label("Status", exact=True).select_option("Conflicts")
    assert page.text_content("#shown").startswith("62 shown")
    press(page, "Escape u")
    assert "63 accepted" in page.text_content("#progress")
