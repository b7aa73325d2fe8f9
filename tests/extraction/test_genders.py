"""A gender is given only where the text and the model leave no doubt."""

import pytest
from marked import glossary_of


@pytest.mark.parametrize(
    ("lang", "targets", "gender"),
    [
        ("de", ["Prüfen Sie das [Ventil]."], "neuter"),
        ("de", ["Die [Leitung] ist laut.", "Prüfen Sie eine [Leitung]."], "feminine"),
        ("de", ["Der [Deckel] ist offen.", "Prüfen Sie einen [Deckel]."], "masculine"),
        # "Dem" is masculine or neuter, "die" may be a plural, and the text may be of two minds.
        ("de", ["Es liegt auf dem [Ventil].", "Es ist im [Ventil]."], ""),
        ("de", ["Prüfen Sie die [Ventil]."], ""),
        ("de", ["Prüfen Sie das [Filter].", "Prüfen Sie einen [Filter]."], ""),
        ("fr", ["Ouvrez la [vanne]."], "feminine"),
        ("fr", ["Ouvrez l'[orifice]."], ""),
        # "El" stands before a feminine noun that starts with a stressed "a".
        ("es", ["Mire el [agua]."], "feminine"),
        ("fi", ["Avaa [venttiili]."], ""),
    ],
)
def test_articles_tell_the_gender(lang, targets, gender):
    pairs = [("Check the [valve] now.", target) for target in targets]
    [entry] = glossary_of(lang, *pairs, min_count=1, min_score=0)
    assert (entry.source_gender, entry.target_gender) == ("", gender)


def test_contexts_differ():
    numbers = "one", "two", "six"
    pairs = [(f"Check the [valve] at step {n}.", "Prüfen Sie das [Ventil].") for n in numbers]
    pairs.append(("A [valve] may leak when it is cold.", "Bei Kälte kann ein [Ventil] lecken."))
    [entry] = glossary_of("de", *pairs, min_score=0)
    assert len(entry.examples) == 2
