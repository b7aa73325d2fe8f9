"""The score of a translation: the probability that it is right, in the form that it is given.

It is a logistic regression over features that name no word, language or field. Its weights are in
`data/models`, and `scripts/fit_models.py` fits them.
"""

import math
from collections.abc import Sequence
from functools import cache

from ..lang.dictionary_forms import Form
from ..lang.lexis import Lexis
from ..lang.phrases import words_of
from ..numeric.logistic import Logistic
from ..resources import DATA
from .pooling import Translation
from .terms import Term

MODEL_FILE = DATA / "models" / "confidence.json"


@cache
def confidence_model() -> Logistic:
    return Logistic.from_disk(MODEL_FILE)


def translation_features(
    term: Term,
    translation: Translation,
    form: Form,
    all_translations: Sequence[Translation],
    lexis: Lexis,
) -> dict[str, float]:
    """form: That in which the entry would have the translation."""
    lang, words, uses = form.phrase.lang, form.phrase.forms, translation.uses
    others = [other.votes for other in all_translations if other is not translation]
    share = translation.votes / (translation.votes + sum(others))
    is_copy = words == words_of(term.text, lang)
    classes = [lexis.classes.of(word) for word in words]
    as_verb, as_noun = max(x.verb for x in classes), max(x.noun for x in classes)
    return {
        "count": math.log(translation.count),
        "share_of_votes": share,
        "log_share_of_votes": math.log(share),
        "share_of_occurrences": translation.count / max(term.count, translation.count),
        "share_of_best_rival": max(others, default=0) / (translation.votes + sum(others)),
        "link_score": translation.votes / translation.count,
        "cited": sum(x.by_number.bare + x.by_number.cited for x in uses) / translation.votes,
        "start_of_compound": sum(x.votes * x.wording.is_first_part for x in uses)
        / translation.votes,
        "form_confidence": form.confidence,
        "form_not_in_text": all(words != words_of(x.wording.text, lang) for x in uses),
        "plural_for_singular": form.is_plural and term.number == "singular",
        "copy": is_copy,
        "copy_with_rival": is_copy and bool(others),
        "other_class": 1 - as_verb if term.pos == "VERB" else (1 - as_noun) * (term.pos != "ADJ"),
        "verb": term.pos == "VERB",
        "adjective": term.pos == "ADJ",
    }
