"""The score of a translation: the probability that it is right, in the form that it is given.

It is a logistic regression over features that name no word, language or field. Its weights are in
`data/models`, and `scripts/fit_models.py` fits them.
"""

import math
from collections.abc import Sequence
from functools import cache

from ..lang.phrases import words_of
from ..numeric.logistic import Logistic
from ..resources import DATA
from .dictionary_forms import Form
from .pooling import Translation
from .terms import Term

MODEL_FILE = DATA / "models" / "confidence.json"


@cache
def confidence_model() -> Logistic:
    return Logistic.from_disk(MODEL_FILE)


def translation_features(
    term: Term, translation: Translation, form: Form, all_translations: Sequence[Translation]
) -> dict[str, float]:
    """form: That in which the entry would have the translation."""
    lang, words = form.phrase.lang, form.phrase.forms
    uses, votes, count = translation.uses, translation.votes, translation.count
    others = [other.votes for other in all_translations if other is not translation]
    all_votes = votes + sum(others)
    is_copy = words == words_of(term.text, lang)
    # In bytes, since a Chinese character says more than a letter.
    shortfall = max(math.log(len(term.text.encode()) / len(form.phrase.text.encode())), 0)
    return {
        "count": math.log(count),
        "share_of_votes": votes / all_votes,
        "log_share_of_votes": math.log(votes / all_votes),
        "log_share_of_occurrences": math.log(count / max(term.count, count)),
        "share_of_best_rival": max(others, default=0) / all_votes,
        "link_score": votes / count,
        "cited": sum(x.by_number.bare + x.by_number.cited for x in uses) / votes,
        "start_of_compound": sum(x.votes for x in uses if x.wording.is_first_part) / votes,
        "form_confidence": form.confidence,
        "form_not_in_text": all(words != words_of(x.wording.text, lang) for x in uses),
        "copy": is_copy,
        "copy_with_rival": is_copy and bool(others),
        "translates_only_a_part": shortfall * sum(x.as_part for x in uses) / count,
    }
