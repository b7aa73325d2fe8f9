"""Several reviewers, and what an edit does to an entry."""

import json
from dataclasses import replace
from itertools import permutations

import pytest

from spacy_termalign import Entry, Glossary
from spacy_termalign.glossary.decisions import Decision, Ruling, merge_decisions
from spacy_termalign.glossary.records import Example, Rival
from spacy_termalign.glossary.rewording import as_decided

FIRST = {"status": "accepted", "source": "blade", "target": "Messer"}


def changed(earlier=FIRST, **changes):
    return earlier | changes | {"history": [earlier]}


@pytest.fixture
def reviewed(write, docs):
    def reviewed(*rulings, term="blade"):
        """One file for each ruling."""
        head = {
            "format": "termalign-review",
            "version": 4,
            "source_lang": "en",
            "target_lang": "de",
        }
        files = [
            write(
                f"{n}.json",
                json.dumps(head | {"decisions": [{"term": term, "side": "source"} | x]}),
            )
            for n, x in enumerate(rulings)
        ]
        return Glossary.from_docs(docs, review=files)

    return reviewed


def blade(glossary):
    return next((entry for entry in glossary if entry.source == "blade"), None)


@pytest.mark.parametrize("order", [1, -1])
def test_only_a_change_wins(reviewed, caplog, order):
    assert blade(reviewed(*[changed(target="Klinge"), FIRST][::order])).target == "Klinge"
    assert blade(reviewed(*[changed(status="open"), FIRST][::order])).status == "new"
    both = changed(target="Klinge"), changed(details={"definition": "It cuts."})
    entry = blade(reviewed(*both[::order]))
    assert (entry.target, entry.definition) == ("Klinge", "It cuts.")
    assert "disagree" not in caplog.text


@pytest.mark.parametrize("order", [1, -1])
def test_in_a_first_round_too_only_a_change_wins(reviewed, caplog, order):
    edited = FIRST | {"target": "Klinge", "history": [FIRST | {"status": "open"}]}
    entry = blade(reviewed(*[edited, FIRST | {"details": {"note": "Ask."}}][::order]))
    assert (entry.target, entry.note) == ("Klinge", "Ask.") and "disagree" not in caplog.text


def test_a_change_back_is_a_change(reviewed):
    second = FIRST | {"target": "Klinge"}
    third = FIRST | {"history": [FIRST, second]}
    assert blade(reviewed(third, changed(target="Klinge"))).target == "Messer"


PLAIN = Ruling("accepted", "blade", "Messer")
PICKED, NOTED = replace(PLAIN, target="Klinge"), replace(PLAIN, details={"note": "1"})
BOTH, REJECTED = replace(NOTED, target="Klinge"), replace(PLAIN, status="rejected")


def merged(*histories):
    [decision] = merge_decisions(Decision("blade", "source", "NOUN", x) for x in histories)
    return decision.ruling


@pytest.mark.parametrize(
    ("histories", "expected"),
    [
        # One of two reviewers goes on after their files were merged.
        (
            [
                (PLAIN, PICKED),
                (PLAIN, NOTED),
                (PLAIN, NOTED, replace(PLAIN, details={"note": "2"})),
            ],
            replace(PICKED, details={"note": "2"}),
        ),
        ([(PLAIN, PICKED), (PLAIN, NOTED), (PLAIN, NOTED, PICKED, BOTH, NOTED)], NOTED),
        ([(PLAIN, PICKED, PLAIN), (PLAIN, REJECTED)], REJECTED),
        ([(PLAIN, replace(PLAIN, status="open")), (REJECTED,)], REJECTED),
        (
            [(PLAIN, PICKED), (PLAIN, replace(PLAIN, synonyms=("Schneide",)))],
            replace(PICKED, synonyms=("Schneide",)),
        ),
    ],
)
def test_histories_merge_alike_in_any_order(caplog, histories, expected):
    assert all(merged(*order) == expected for order in permutations(histories))
    assert "disagree" not in caplog.text


def test_two_edits_of_different_found_wordings_are_a_conflict(caplog):
    other = replace(PLAIN, target="Schneide")
    merged((replace(PLAIN, status="open"), PICKED), (replace(other, status="open"), PLAIN))
    assert "disagree" in caplog.text


def test_forbidding_what_another_picked_is_a_conflict(caplog):
    banned = replace(PLAIN, forbidden=("Klinge",))
    assert merged((PLAIN, PICKED), (PLAIN, banned)) == banned
    assert "disagree" in caplog.text


@pytest.mark.parametrize("last", [changed(target="Schneide"), changed(status="rejected")])
def test_a_conflict_is_named_and_the_last_file_holds(reviewed, caplog, last):
    entry = blade(reviewed(changed(target="Klinge"), last))
    assert (entry and entry.target) == ("Schneide" if last["status"] == "accepted" else None)
    assert "disagree on 1 term, where the last file holds: blade" in caplog.text


@pytest.mark.parametrize("term", ["cutting disc", "battery"])
def test_an_edit_to_a_wording_of_the_text_makes_no_second_entry(reviewed, term):
    [entry] = [entry for entry in reviewed(FIRST, term=term) if entry.source == "blade"]
    assert entry.status == "accepted" and entry.count > 0


OLD = Example("Lift the lid.", "Heben Sie den Deckel.", (9, 12), (14, 20))
OTHER = Example("Shut the lids.", "Schließen Sie die Hauben.", (9, 13), (18, 24))
LID = Entry(
    *("lid", "Deckel", 0.7, 5, 3, 0.9),
    (Rival("Haube", 2, OTHER, ("Hauben",), "feminine"),),
    (OLD,),
    target_forms=("Deckel", "Deckels"),
    target_gender="masculine",
)


def test_a_picked_rival_has_its_own_forms_gender_and_example():
    entry = as_decided(LID, Ruling("accepted", "lid", "Haube", forbidden=("Deckel",)))
    assert (entry.target_forms, entry.target_gender) == (("Hauben",), "feminine")
    assert (entry.examples, entry.score) == ((OTHER,), 1)


def test_a_new_wording_keeps_only_what_is_true_of_it():
    entry = as_decided(LID, Ruling("accepted", "lid", "Klappe"))
    assert (entry.target_forms, entry.target_gender) == ((), "")
    assert entry.examples == (replace(OLD, target="", target_span=(0, 0)),)
    corrected = as_decided(replace(LID, target="Deckeln"), Ruling("accepted", "lid", "DECKEL"))
    assert (corrected.target_forms, corrected.examples) == (LID.target_forms, LID.examples)
