"""What a trained aligner has learnt about words."""

from typing import Any

from spacy.language import Language

from ..components.aligner import Aligner
from ..components.flow import FlowAligner
from ..components.keywords import KeywordAligner
from ..glossary.records import WordPair
from ..reporting import TermalignError
from ..settings import check_range

MIN_SHARE = 0.1


def _word_aligners(nlp: Language) -> list[Aligner[Any] | KeywordAligner]:
    return [c for _, c in nlp.pipeline if isinstance(c, Aligner | KeywordAligner)]


def aligns_words(nlp: Language) -> bool:
    return bool(_word_aligners(nlp))


def word_dictionary(
    nlp: Language, *, min_score: float | None = None, associations: bool = False
) -> list[WordPair]:
    """Return the word pairs that a trained pipeline's aligner has learnt, in lower case.

    The commonest source words come first, each with its likeliest translation first.

    min_score: Leave out translations with a smaller share of a word's uses: by default 0.1.
    associations: In their place, give the pairs of terms that the flow aligner accepted, in the
        order in which it accepted them.
    """
    if not (aligners := _word_aligners(nlp)):
        raise TermalignError("The pipeline has no aligner of words, and so no dictionary.")
    if not associations:
        check_range("min_score", least := MIN_SHARE if min_score is None else min_score, 0, 1)
        return [WordPair(*row) for row in aligners[-1].trained.words.table.word_pairs(least)]
    if not isinstance(flow := aligners[-1], FlowAligner) or not flow.settings.batch:
        raise TermalignError("Only the flow aligner accepts associations, unless flow.batch is 0.")
    if min_score is not None:
        raise TermalignError("Associations are all listed, so a least score has no effect.")
    if flow.trained.associations is None:
        raise TermalignError("This model was saved without its associations. Train it again.")
    return [WordPair(*row) for row in flow.trained.associations]
