"""Finding a span of a tidied segment in the original."""

import re

import pytest

from spacy_termalign.formats.inline.tidying import in_original, plain_pairs


@pytest.mark.parametrize(
    ("original", "word", "found"),
    [
        ('<a href="save">Press</a> save', "save", "save"),
        ("S&ave the file", "Save", "S&ave"),
        ("%s save %d files", "save", "save"),
        ("Open the <b>paper</b> tray.", "paper tray", "paper</b> tray"),
    ],
)
def test_a_span_is_found_across_markup(original, word, found):
    [(tidied, _)] = plain_pairs(original, "&X")
    start, end = in_original(re.search(word, tidied).span(), tidied, original)
    assert (start, end) == (original.rindex(found), original.rindex(found) + len(found))


def test_every_word_of_a_long_segment_is_found_in_its_own_place():
    original = " ".join(f"the <b>item{n % 7}</b> here" for n in range(3000))
    [(tidied, _)] = plain_pairs(original, "x")
    found = [in_original(x.span(), tidied, original) for x in re.finditer(r"item\d", tidied)]
    assert found == [x.span() for x in re.finditer(r"item\d", original)]
