"""The review page over several rounds and reviewers, and against slips of the hand."""

import json
from dataclasses import replace

import pytest
from conftest import ROOT, press

from spacy_termalign import Entry, Glossary


@pytest.fixture
def agree(download, docs, tmp_path):
    def agree(page):
        """Check that the page's files are the command's. Returns the accepted entries."""
        accepted = Glossary.from_docs(docs, review=download(page, "Decisions"), only="accepted")
        for kind in ("csv", "tbx"):
            accepted.to_disk(path := tmp_path / f"own.{kind}")
            assert download(page, f"as {kind}").read_text("utf8") == path.read_text("utf8")
        return accepted

    return agree


def progress(page):
    return page.text_content("#progress").partition(" · ")[2]


def load(page, path):
    page.set_input_files("#file", path)
    page.get_by_text(path.name).wait_for()
    return page.text_content("#message")


def test_a_reviewer_completes_a_concept_and_adds_a_term(review, glossary, agree, tmp_path):
    page = review(glossary)
    press(page, "e")
    page.get_by_label("Acronym").fill("RM")
    page.get_by_label("Target gender").select_option("neuter")
    page.get_by_label("Definition").fill("It mows <alone>.")
    page.get_by_label("Note").fill("Ask sales.")
    page.get_by_text("Contexts").click()
    page.get_by_label("Context 2, source").fill("Ours.")
    press(page, "Enter e")
    page.get_by_label("Part of speech").select_option("verb")
    page.get_by_label("Target term").fill("verkabeln")
    press(page, "Enter n")
    page.keyboard.type("flux capacitor")
    page.get_by_label("Target term").fill("Fluxkompensator")
    press(page, "Enter")
    page.reload()
    first, second, added = agree(page)
    assert (first.acronym, first.long_form, first.target_gender) == ("RM", first.source, "neuter")
    assert (first.note, first.examples[1].source, second.pos) == ("Ask sales.", "Ours.", "VERB")
    assert (added.source, added.target) == ("flux capacitor", "Fluxkompensator")
    tbx = (tmp_path / "own.tbx").read_text("utf8")
    assert '<descrip type="definition">It mows &lt;alone&gt;.' in tbx and "<term>RM</term>" in tbx


def test_the_page_shows_the_score_that_the_files_have(review, glossary, agree):
    page = review(glossary)
    page.get_by_label("Translated in more than one way").check()
    press(page, "1 ArrowUp f 0")
    [entry] = agree(page)
    assert page.text_content("[aria-selected=true] .score") == f"{entry.score:.2f}" == "1.00"


def test_no_action_decides_more_than_was_meant(review, glossary):
    page = review(glossary)
    page.get_by_role("button", name="Accept", exact=True).dblclick()
    page.get_by_label("Confidence", exact=True).focus()
    press(page, "r Shift+R ArrowDown")
    assert progress(page) == "1 accepted · 0 rejected"
    assert page.input_value("#confidence") == "0 2"

    press(page, "e x")
    page.mouse.click(1200, 400)
    page.get_by_role("button", name="Save and accept").click()
    press(page, "Shift+R")
    assert progress(page) == f"2 accepted · {len(glossary) - 2} rejected"
    press(page, "Shift+O")
    question = f"Reopen {len(glossary)} decided entries? This drops the edits of 1."
    assert page.text_content("#question") == question
    press(page, "Enter")
    assert progress(page).startswith("2 accepted")
    page.get_by_role("button", name="Reopen all").click()
    page.get_by_role("button", name="Reopen them").click()
    assert progress(page) == "0 accepted · 0 rejected"


def test_a_page_of_new_terms_keeps_the_earlier_ones_and_takes_one_back(
    review, glossary, docs, download, agree
):
    press(page := review(glossary), "a r")
    page = review(Glossary.from_docs(docs, review=download(page, "Decisions"), only="new"))
    press(page, "a")
    assert [entry.source for entry in agree(page)] == [glossary[0].source, glossary[2].source]
    page.get_by_label("Status", exact=True).select_option("Rejected")
    press(page, "Escape a")
    assert [entry.source for entry in agree(page)] == [
        entry.source for entry in glossary.entries[:3]
    ]


def test_a_plain_accept_does_not_revert_anothers_first_edit(review, glossary, download, agree):
    press(page := review(glossary), "e x Enter")
    edited = download(page, "Decisions")
    press(page := review(replace(glossary, entries=glossary.entries[:5])), "a")
    assert "overruled" not in load(page, edited)
    assert agree(page)[0].target == f"{glossary[0].target}x"


def test_adding_a_decided_term_asks_first(review, glossary, agree):
    press(page := review(glossary), "a n")
    page.keyboard.type(glossary[0].source)
    page.get_by_label("Target term").fill("Anderes")
    press(page, "Enter")
    assert "is accepted already" in page.inner_text("#editor-title")
    press(page, "Enter")
    assert [entry.target for entry in agree(page)] == ["Anderes"]


def test_two_reviewers_change_only_what_they_touch(
    review, glossary, docs, download, agree, tmp_path, caplog
):
    press(page := review(glossary), "a a a")
    first_round = download(page, "Decisions").rename(tmp_path / "first.json")
    files = []
    for name, keys in (("one", "Home e x Enter ArrowDown e y Enter"), ("two", "Home j r r")):
        page = review(Glossary.from_docs(docs, review=first_round, top=len(name + keys)))
        press(page, keys)
        files.append(download(page, "Decisions").rename(tmp_path / f"{name}.json"))
    merged = Glossary.from_docs(docs, review=files, only="accepted")
    assert [entry.target for entry in merged] == [f"{glossary[0].target}x"]
    assert f"the last file holds: {glossary[2].source}\n" in caplog.text

    page = review(Glossary.from_docs(docs, top=1))  # it lacks two of those terms
    assert load(page, files[0]) == "one.json changed 3 entries."
    assert f"overruled the page on: \u2068{glossary[2].source}\u2069." in load(page, files[1])
    assert agree(page).entries == merged.entries


@pytest.mark.parametrize("version", ["1", "2", "3", "4"])
def test_the_page_loads_every_version_whole(review, glossary, docs, download, version):
    path = ROOT / "tests" / "stored" / version / "decisions.json"
    load(page := review(glossary), path)
    again = Glossary.from_docs(docs, review=download(page, "Decisions"))
    assert again == Glossary.from_docs(docs, review=path)


def test_a_file_that_does_not_fit_changes_nothing(review, glossary, write):
    page, head = review(glossary), {"format": "termalign-review", "version": 4, "source_lang": "en"}
    sound = {"term": "a", "side": "source", "status": "rejected", "source": "a", "target": "b"}
    for name, content, message in (
        ("a.json", "{", "cut off"),
        ("b.json", head | {"target_lang": "fr", "decisions": [sound]}, "for en to fr"),
        ("c.json", head | {"target_lang": "de", "decisions": [sound, {"term": "b"}]}, "damaged"),
    ):
        assert message in load(
            page, write(name, content if name == "a.json" else json.dumps(content))
        )
    assert progress(page) == "0 accepted · 0 rejected"


@pytest.mark.parametrize(
    ("typed", "found"), [("naglowek", "header"), ("STOSS", "shock"), ("lidded", "lid")]
)
def test_search_folds_letters_and_reads_the_forms(review, typed, found):
    entries = [
        Entry(*x, 0.9, 2, 2, 0.9) for x in (("header", "nagłówek"), ("shock", "Stoß"), ("lid", "x"))
    ]
    page = review(
        Glossary("en", "de", [*entries[:2], replace(entries[2], source_forms=("lidded",))])
    )
    page.get_by_label("Search", exact=True).fill(typed)
    assert page.locator("td[lang=en]").all_text_contents() == [found]


@pytest.mark.parametrize("width", [375, 1024, 1280])
def test_nothing_is_cut_off_and_a_tap_shows_the_entry(review, glossary, width):
    page = review(glossary)
    page.set_viewport_size({"width": width, "height": 720})
    page.get_by_role("button", name="Decisions").click()
    page.get_by_role("gridcell", name=glossary[1].source, exact=True).click()
    overflow = "all => all.map(x => x.scrollWidth - x.clientWidth)"
    assert page.eval_on_selector_all("html, #scroller, #detail, #message", overflow) == [0] * 4
    for part in ("#message", "#detail-target", "#accept"):
        box = page.locator(part).bounding_box()
        assert 0 <= box["y"] <= 720 - box["height"] and box["width"] > 30
