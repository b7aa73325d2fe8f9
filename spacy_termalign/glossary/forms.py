"""Choosing the dictionary form of a translation among those that the text attests."""

import math
from collections import defaultdict

from ..lang.casing import normal_form
from .inflection import Words, words_of
from .terms import Term
from .translations import Translation
from .uses import Use, Votes

# A form with under this share of the commonest one's votes is a slip or a typing mistake.
_LEAST_SHARE = 0.04
# The source's own spelling needs this share, or it is merely quoted.
_LOANWORD_SHARE = 0.5
# What a vote from the term's plural is worth, and the pseudo-votes that soften a form's share.
_PLURAL_VOTE, _SMOOTHING = 0.05, 0.3
# Log odds for a phrase seen without an article to change it: "aktuelles Dokument".
_BARE = 3.0


def _base_votes(uses: list[Use]) -> float:
    return sum(use.base_votes for use in uses)


def _commonness(uses: list[Use]) -> float:
    """Log votes, less a penalty where they are mostly for the plural: then it is a plural."""
    base, total = _base_votes(uses), sum(use.votes for use in uses)
    return math.log((base + _PLURAL_VOTE * total) * (base + _SMOOTHING) / (total + _SMOOTHING))


def _choose_form(forms: dict[Words, list[Use]], votes: Votes, term: Term) -> Words:
    usual, untranslated = next(iter(forms)), words_of(term.text)
    most = max(map(_base_votes, forms.values()))
    least = _LEAST_SHARE * most

    def is_bare(words: Words) -> bool:
        return len(words) > 1 and any(use.opening and use.sure_base for use in forms[words])

    def is_loanword(uses: list[Use]) -> bool:
        is_code = votes.has_capital_nouns and uses[0].text.islower()
        return _base_votes(uses) > _LOANWORD_SHARE * most and not is_code

    candidates = [
        words
        for words, uses in forms.items()
        if words == usual
        or (words != untranslated and (_base_votes(uses) >= least or is_bare(words)))
        or is_loanword(uses)
    ]

    def merit(words: Words) -> float:
        odds = _commonness(forms[words])
        if term.is_inflected:
            return odds
        if words[0] != usual[0] and words[-1] == usual[-1] and is_bare(words) > is_bare(usual):
            odds += _BARE
        return odds - votes.inflection.obliqueness(words, candidates)

    return max(candidates, key=merit)


def dictionary_form(translation: Translation, votes: Votes, term: Term) -> str:
    """The form to show. If the term itself is known only in the plural, so is its translation."""
    forms = translation.forms
    uses = forms[_choose_form(forms, votes, term) if len(forms) > 1 else translation.usual]
    inside: dict[str, float] = defaultdict(float)
    opening: dict[str, float] = defaultdict(float)
    for use in uses:
        if use is uses[0] or normal_form(use.text) == normal_form(uses[0].text):
            inside[use.text] += use.times - use.opening
            opening[use.text] += use.opening
    is_borrowed = words_of(uses[0].text)[0] in words_of(term.text)
    text = votes.capitals.choose(inside, opening, upper=votes.has_capital_nouns and is_borrowed)
    return text if term.is_inflected else votes.inflection.attested_lemma(text)
