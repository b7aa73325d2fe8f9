"""The review page, in a real browser."""

import json
from dataclasses import replace

import pytest
from conftest import SAMPLE, press

import spacy_termalign as termalign
from spacy_termalign import Entry, Glossary
from spacy_termalign.glossary.records import Example, Rival

MARKUP = """</script><!--<script><img src=x onerror="alert(1)"> &amp; {{ 1 }} $& ]]>"""
ODD_EXAMPLE = Example(f"😀 {MARKUP}", '=1+1 "a",\r\nb\x01\x0b\u2028 𠮷野家', (2, 11), (16, 19))
ODD = Glossary(
    "en",
    "ja",
    [
        Entry(
            "</script>",
            "𠮷野家",
            0.875,
            5,
            3,
            2.0,
            (Rival(MARKUP, 2, ODD_EXAMPLE),),
            (ODD_EXAMPLE,),
        ),
        Entry("=cmd|' /C calc'!A0", "@SUM(A1)", 1.0, 2, 2, 1.5),
        Entry("=cmd|' /C calc'!A0", '\' -1, "2"', 0.125, 2, 1, 0.0, side="target"),
    ],
)


def column(page, number):
    return page.locator(f"tbody tr[id] td:nth-child({number})").all_text_contents()


def selected(page):
    return page.locator("[aria-selected=true] td[lang]").all_text_contents()


def progress(page):
    return page.text_content("#progress")


def search(page, text):
    press(page, "/ Backspace")
    page.keyboard.type(text)
    press(page, "Enter")


def test_a_review_by_keyboard_is_reloaded_downloaded_and_fed_back(
    cli, visit, download, glossary, tmp_path
):
    cli("extract", SAMPLE, "-o", tmp_path / "first.html")
    page = visit(tmp_path / "first.html")
    press(page, "a r e Control+a")
    page.keyboard.insert_text(" =Lade\u200b-Sta\u0308tion,\xa0 <b> ")
    press(page, "Enter")
    contested = next(entry for entry in glossary.entries[3:] if entry.rivals)
    search(page, f"{contested.source} {contested.rivals[0].text}")
    press(page, "1")
    page.reload()
    assert progress(page) == f"4 of {len(glossary)} reviewed · 3 accepted · 1 rejected"
    assert selected(page)[0] == glossary[3].source

    decisions = download(page, "Decisions")
    outputs = "-o", tmp_path / "a.csv", "-o", tmp_path / "a.tbx"
    cli("extract", SAMPLE, "--review", decisions, "--only", "accepted", *outputs)
    for kind in ("csv", "tbx"):
        assert download(page, f"as {kind}").read_bytes() == (tmp_path / f"a.{kind}").read_bytes()
    assert list(
        termalign.read(tmp_path / "a.csv", source_lang="en", target_lang="de", verbatim=True)
    ) == [
        ("robotic mower", "Mähroboter"),
        (glossary[2].source, "=Lade-Stätion, <b>"),
        (contested.source, contested.rivals[0].text),
    ]

    cli("extract", SAMPLE, "--review", decisions, "-o", tmp_path / "next.html")
    page = visit(tmp_path / "next.html")
    assert column(page, 2)[:3] == ["Accepted", "Accepted", "New"]
    assert glossary[1].source not in column(page, 3)
    assert download(page, "as CSV").read_bytes() == (tmp_path / "a.csv").read_bytes()
    before = json.loads(decisions.read_text("utf8"))["decisions"]
    after = json.loads(download(page, "Decisions").read_text("utf8"))["decisions"]
    assert len(after) == 4 and all(decision in after for decision in before)


def test_rivals_that_are_marked_reach_the_termbase_and_the_check(
    cli, review, download, glossary, nlp, tmp_path
):
    first, second = [entry for entry in glossary if entry.rivals][:2]
    page = review(replace(glossary, entries=[first, second]))
    press(page, "s 1 ArrowDown")
    page.get_by_role("button", name=f"Forbidden: {second.rivals[0].text}", exact=True).click()
    page.reload()
    outputs = "-o", tmp_path / "a.csv", "-o", tmp_path / "a.tbx"
    cli("extract", SAMPLE, "--review", download(page, "Decisions"), "--only", "accepted", *outputs)
    uses = [(x.rivals[0].example.source, x.rivals[0].example.target) for x in (first, second)]
    for kind in ("csv", "tbx"):
        path = tmp_path / f"a.{kind}"
        assert download(page, f"as {kind}").read_bytes() == path.read_bytes()
        found = termalign.check(nlp, uses, path)
        assert [(x.term, x.kind) for x in found] == [(second.source, "forbidden")]


@pytest.mark.parametrize("is_odd", [False, True])
def test_accepting_all_gives_the_files_of_the_command(review, download, glossary, tmp_path, is_odd):
    page = review(chosen := ODD if is_odd else glossary)
    press(page, "Shift+A")
    for kind in ("csv", "tbx"):
        chosen.to_disk(path := tmp_path / f"own.{kind}")
        assert download(page, f"as {kind}").read_bytes() == path.read_bytes()


def test_users_text_is_only_text(review):
    page = review(ODD)
    assert page.locator("#examples p").all_text_contents() == [
        ODD_EXAMPLE.source,
        ODD_EXAMPLE.target,
    ]
    assert page.locator("#examples mark").all_text_contents() == ["</script>", "𠮷野家"]
    press(page, "1")
    assert column(page, 4)[0] == MARKUP and page.locator("img").count() == 0


def test_an_entry_shows_its_examples_and_its_rivals_with_their_counts(review, glossary):
    entry = next(entry for entry in glossary if entry.rivals and len(entry.examples) > 1)
    page = review(replace(glossary, entries=[glossary[0], entry]))
    page.get_by_role("gridcell", name=entry.source, exact=True).click()
    texts = [text for example in entry.examples for text in (example.source, example.target)]
    assert page.locator("#examples p").all_text_contents() == texts
    assert page.locator("#examples mark").count() == len(texts)
    rival = page.get_by_role("button", name=f"1 {entry.rivals[0].text} {entry.rivals[0].count} use")
    rival.click()
    assert column(page, 4)[1] == entry.rivals[0].text
    press(page, "0")
    assert column(page, 4)[1] == entry.target


def test_filters_sorting_bulk_actions_and_undo(review, glossary):
    page = review(glossary)
    search(page, "MAHROBOTER")
    assert "robotic mower" in column(page, 3) and len(column(page, 3)) < 5
    search(page, "")
    page.get_by_label("Translated in more than one way").check()
    contested = [entry for entry in glossary if entry.rivals]
    assert column(page, 3) == [entry.source for entry in contested]
    page.get_by_role("button", name="Reject all").click()
    page.get_by_label("Translated in more than one way").uncheck()
    page.get_by_label("Status").select_option("Open")
    page.get_by_label("Confidence").select_option("0.9 and more")
    sure = [e for e in glossary if round(e.score, 2) >= 0.9 and not e.rivals]
    page.get_by_role("button", name="Uses").click()
    assert int(column(page, 6)[0]) == max(entry.count for entry in sure)
    page.get_by_role("button", name="German").click()
    assert column(page, 4)[0][0] <= "B"
    press(page, "Shift+A")
    assert f"{len(sure)} accepted · {len(contested)} rejected" in progress(page)
    assert page.get_by_text("No entry matches.").is_visible()
    press(page, "u")
    assert f" 0 accepted · {len(contested)} rejected" in progress(page)
    press(page, "Control+z")
    assert progress(page).startswith("0 of")


def test_typing_decides_nothing_and_escape_drops_an_edit(review, glossary):
    page = review(glossary)
    press(page, "e a r u Escape / a r Escape")
    assert progress(page).startswith("0 of") and "Mähroboteraru" not in page.content()


def test_keys_work_on_a_cyrillic_keyboard(review, glossary):
    page = review(glossary)
    page.dispatch_event("table", "keydown", {"key": "ф", "code": "KeyA"})
    assert "1 accepted" in progress(page)


def test_a_term_without_a_translation_needs_one_to_be_accepted(review):
    page = review(Glossary("en", "de", [Entry("lost", "", 0.0, 0, 0, 0.0)]))
    press(page, "Shift+A a")
    assert progress(page).startswith("0 of")
    press(page, "w e g Enter")
    assert "1 accepted" in progress(page) and selected(page) == ["lost", "weg"]


def test_two_glossaries_share_no_decisions_and_two_tabs_do(review, glossary):
    first, second = review(glossary), review(glossary)
    press(first, "a")
    second.get_by_text("1 accepted").wait_for()
    assert progress(review(replace(glossary, entries=glossary.entries[:-1]))).startswith("0 of")


def test_a_browser_that_stores_nothing_gives_a_warning(review, glossary):
    page = review(glossary)
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full'); }; }")
    press(page, "a")
    assert "Download them" in page.get_by_role("alert").text_content()
    assert "1 accepted" in progress(page)


def test_of_ten_thousand_entries_only_those_in_sight_are_drawn(review, glossary):
    entries = [replace(glossary[n % 50], source=f"term {n}") for n in range(10_000)]
    page = review(replace(glossary, entries=entries))
    press(page, "End r Shift+A u ArrowUp")
    assert selected(page)[0] == "term 9998" and len(column(page, 1)) < 60
    assert 100 < page.locator("[aria-selected=true]").bounding_box()["y"] < 680
    page.evaluate("() => { scroller.scrollTop = scroller.scrollHeight / 2; }")
    page.get_by_role("gridcell", name="term 5005").click()
    assert selected(page)[0] == "term 5005" and progress(page).startswith("1 of 10,000")


def test_right_to_left_text_runs_that_way_though_it_starts_in_latin(review):
    example = Example("The USB port", "USB هو المنفذ الأول", (4, 12), (0, 13))
    page = review(
        Glossary("en", "ar", [Entry("USB port", "USB منفذ", 0.9, 2, 2, 1.0, (), (example,))])
    )
    for selector in ("td[lang=ar]", "#examples [lang=ar]"):
        assert page.locator(selector).get_attribute("dir") == "rtl"
    assert page.locator("td[lang=en]").get_attribute("dir") == "ltr"


def test_every_control_has_a_name_and_the_page_follows_the_theme(review, glossary):
    page = review(glossary)
    names = "all => all.map(c => c.ariaLabel || (c.labels[0] ?? c.closest('button')).textContent)"
    assert all(page.eval_on_selector_all("button, input, select", names))
    brightness = "() => Number(getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0])"
    light = page.evaluate(brightness)
    page.emulate_media(color_scheme="dark")
    assert page.evaluate(brightness) < 50 < 200 < light


def test_an_empty_glossary_says_so(review):
    page = review(Glossary("en", "de", []))
    press(page, "a r e 1 u End Shift+A")
    assert page.get_by_text("This glossary is empty.").is_visible()


def test_the_forms_of_the_text_are_shown_where_they_differ(review):
    forms = {"source_forms": ("Brake", "brake"), "target_forms": ("bremžu", "Bremžu", "bremzes")}
    page = review(Glossary("en", "lv", [Entry("brake", "bremze", 0.9, 3, 3, 1.0, **forms)]))
    assert page.locator("#forms p").all_text_contents() == [
        "Latvian forms in the text: bremžu, bremzes"
    ]


def test_a_reviewer_can_go_on_past_the_cut(review, download, glossary, docs):
    page = review(glossary)
    search(page, "week")
    assert column(page, 3) == []
    page.get_by_label("unlikely terms").check()
    press(page, "a")
    page.reload()
    assert page.get_by_label("unlikely terms").is_checked()
    accepted = Glossary.from_docs(docs, review=download(page, "Decisions"), only="accepted")
    assert [(entry.source, entry.target) for entry in accepted] == [("week", "Woche")]
