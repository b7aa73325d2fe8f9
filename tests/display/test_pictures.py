"""Pictures of alignments."""

import sys
from types import SimpleNamespace

import pytest
from conftest import SAMPLE, align
from lxml import html

import spacy_termalign as termalign
from spacy_termalign.components.building import sentence_pipeline

MARKUP = "</svg></script><img/src=x/onerror=alert(1)>", '"><b>&amp;'


def drawn(doc):
    return html.fromstring(termalign.render(doc))


def words(tree):
    return [[text.text for text in row.iter("text")] for row in tree.find_class("words")]


def titles(tree, kind):
    return [part.findtext("title") for part in tree.find_class(kind)]


def linked(nlp, source, target, **links):
    [doc] = termalign.pair_docs(nlp, [(source, target)], tokenized=True)
    termalign.set_alignment(doc, **links)
    return doc


def test_words_are_joined_by_lines_and_terms_are_boxed(nlp):
    doc = align(nlp, "Clean the rain sensor.", "Reinigen Sie den Regensensor.")
    tree = drawn(doc)
    assert words(tree) == [[token.text for token in text] for text in (doc, doc._.target)]
    links = doc._.alignment.words
    assert titles(tree, "link") == [f"{x.source} → {x.target}: {x.score:.2f}" for x in links]
    strengths = [float(path.get("opacity")) for path in tree.find_class("link")]
    ranked = [
        strength for _, strength in sorted(zip((x.score for x in links), strengths, strict=True))
    ]
    assert ranked == sorted(ranked) and ranked[0] < ranked[-1]
    assert any(title.startswith("rain sensor → Regensensor") for title in titles(tree, "term"))


def test_the_command_draws_what_render_draws(cli, write, pairs, tmp_path):
    nlp = termalign.blank("en", "de", clauses=True)
    termalign.train(nlp, pairs)
    nlp.to_disk(tmp_path / "model")
    pair = "If it rains, the mower stops.", "Wenn es regnet, stoppt der Mäher."
    text = write("x.txt", " ||| ".join(pair) + "\n ||| \n")
    cli("align", text, "--model", tmp_path / "model", "--clauses", "-o", tmp_path / "x.html")
    page, fragment = (
        html.fromstring((tmp_path / "x.html").read_text("utf8")),
        drawn(align(nlp, *pair)),
    )
    assert len(page.findall(".//figure")) == 2
    for kind in ("link", "term", "clause"):
        assert titles(page, kind) == titles(fragment, kind) != []
    assert len({clause.get("class") for clause in page.find_class("clause")}) == 2


def test_keyword_links_are_drawn(cli, write, tmp_path):
    lists = [(["laser beam", "radar"], ["radar", "laser"])]
    nlp = termalign.blank("en", "fr", aligner="keywords")
    termalign.train(nlp, lists)
    tree = drawn(align(nlp, *lists[0]))
    assert words(tree) == list(lists[0]) and titles(tree, "link")[1].startswith("radar → radar")
    cli(
        "keywords",
        write("k.en-fr.tsv", "laser beam; radar\tradar; laser\n"),
        "-o",
        tmp_path / "x.html",
    )
    assert titles(html.fromstring((tmp_path / "x.html").read_text("utf8")), "link") == titles(
        tree, "link"
    )


def test_sentence_beads_stand_side_by_side(cli, write, tmp_path):
    pair = "Stop <b> now. Wait 10 seconds.", "Arrêtez <b> vite. Attendez 10 secondes."
    cli(
        "sentences",
        write("a.en.txt", pair[0]),
        write("a.fr.txt", pair[1]),
        "-o",
        tmp_path / "x.html",
    )
    page = html.fromstring((tmp_path / "x.html").read_text("utf8"))
    for tree in (page, drawn(align(sentence_pipeline("en", "fr", {}), *pair))):
        assert [[cell.text for cell in row[::2]] for row in tree.findall(".//tbody/tr")] == [
            ["Stop <b> now.", "Arrêtez <b> vite."],
            ["Wait 10 seconds.", "Attendez 10 secondes."],
        ]
    assert "line" not in page.findtext(".//p") and "side by side" in page.findtext(".//p")


def places(tree, axis):
    return [
        [float(text.get(axis)) for text in row.iter("text")] for row in tree.find_class("words")
    ]


def test_both_rows_run_the_same_way_and_latin_names_never_backwards(nlp):
    source, target = places(drawn(linked(nlp, "big house", "בית גדול", words=[(0, 1)])), "x")
    assert source == sorted(source) and target == sorted(target)
    source, target = places(drawn(linked(nlp, "هذا هو Open Office", "זה הוא", words=[])), "x")
    assert source[0] > source[1] > source[3] > source[2] and target[0] > target[1]


def test_a_long_pair_is_wrapped_and_a_word_lights_up_its_links(nlp, visit, write):
    links = [*((n, n // 2) for n in range(1, 80)), (0, 39)]
    doc = linked(nlp, " ".join(["source"] * 80), " ".join(["target"] * 40), words=links)
    source, target = places(tree := drawn(doc), "y")
    assert int(tree.find(".//svg").get("width")) < 950
    assert all(target[j] - source[i] == 100 for i, j in links[:-1]) and len(set(source)) > 5
    page = visit(write("x.html", termalign.render(doc, page=True)))
    lit = page.locator(".words path:visible")
    assert lit.count() == 0
    page.locator(".words text").first.focus()
    assert lit.bounding_box()["height"] > target[-1] - source[0] - 50
    page.locator(".words text").last.hover()
    assert lit.count() == 2


def test_a_notebook_is_shown_the_picture(docs, monkeypatch):
    shown = []
    monkeypatch.setitem(
        sys.modules, "IPython.display", SimpleNamespace(HTML=str, display=shown.append)
    )
    monkeypatch.setattr("spacy_termalign.display.docs.is_in_jupyter", lambda: True)
    assert termalign.render(docs[:2]) is None
    assert shown == [termalign.render(docs[:2], jupyter=False)] and "<html" not in shown[0]


def test_what_is_not_aligned_is_refused(nlp):
    for given in (nlp.make_doc("text"), "text", nlp.make_doc("text")[:1]):
        with pytest.raises(termalign.TermalignError):
            termalign.render(given)


def test_users_text_is_only_text(nlp, visit, write):
    doc = linked(nlp, *MARKUP)
    termalign.set_alignment(doc, words=[(0, 0)], terms=[(doc[:], doc._.target[:])])
    page = visit(write("x.html", termalign.render(doc, page=True)))
    assert page.locator(".words text").all_text_contents() == list(MARKUP)
    assert page.locator("img, b, script").count() == 0


def test_words_do_not_run_into_each_other(cli, visit, tmp_path):
    cli("align", SAMPLE, "-o", tmp_path / "x.html")
    page = visit(tmp_path / "x.html")
    edges = """rows => rows.slice(0, 60).map(row =>
        [...row.querySelectorAll('text[y="30"], text[y="130"]')]
            .map(text => text.getBBox()).flatMap(box => [box.x, box.x + box.width]))"""
    rows = page.eval_on_selector_all(".words", edges)
    assert rows[0][-1] > 0 and all(row == sorted(row) for row in rows)
