"""From the translations of a term to its entry: how sure it is, its rivals, and its rank."""

import math
from collections import Counter

from ..glossary.records import Entry, Rival
from ..lang.dictionary_forms import Form
from ..lang.lexis import Lexis
from ..lang.phrases import words_of
from .pooling import Translation, pool
from .spelling import Speller
from .terms import Term
from .votes import Use, Wording

_MOST_RIVALS, _MOST_FORMS = 5, 10
# A rival needs this many votes, and this share of the winner's.
_LEAST_RIVAL_VOTES, _LEAST_RIVAL_SHARE = 0.5, 0.03
# In a confidence: what a vote that was not cast counts against the winner, and the votes against it
# that every term starts with.
_ABSTENTION, _DOUBT = 0.3, 0.4
# Weak links that agree are unlikely to be chance: each further one counts as this much of a vote.
_AGREEMENT, _CLEAR_SHARE = 0.4, 0.5
# A translation in the wrong form is still mostly right, so that doubt counts by this root.
_FORM_POWER = 0.3
# What stays as it is needs no glossary, and if it has several words it is a command or a name.
_COPIED_WORD, _COPIED_PHRASE = 0.5, 0.15
_NO_NOUN = 0.3
# "Power supply" is "Netzteil", but that does not make "supply" "Teil".
_ONE_COMPOUND = 0.4
_VERB_PHRASE, _SURE_VERB = 0.4, 0.9


def _confidence(translations: list[Translation], possible: float) -> float:
    """`possible` is what the votes would add up to if every occurrence were a sure link.

    The root forgives rivals, which are often right as well.
    """
    best, cast = translations[0].votes, sum(translation.votes for translation in translations)
    share = best / (cast + _ABSTENTION * (possible - cast))
    support = best + _AGREEMENT * max(translations[0].count - 1, 0) * min(share / _CLEAR_SHARE, 1)
    return math.sqrt(share) * support / (support + _DOUBT)


def _worth(term: Term, target: str, lexis: Lexis) -> float:
    """The discount on a term's rank for what its translation shows about it."""
    if target == term.text:
        return _COPIED_PHRASE if len(words_of(target, lexis.lang)) > 1 else _COPIED_WORD
    return _NO_NOUN if lexis.capital_nouns and target.islower() else 1


def _is_verbal(form: Form, lexis: Lexis, heads_come_last: bool) -> bool:
    """Like "exporter les clefs", which shows that "export key" was no noun phrase."""
    edge = form.phrase.forms[-1 if heads_come_last else 0]
    return lexis.classes.of(edge).verb > _SURE_VERB


def _is_rival(other: Translation, best: Translation) -> bool:
    """Whether it is a translation in its own right, and no slip of the aligner."""
    if not other.count or other.votes < max(_LEAST_RIVAL_VOTES, _LEAST_RIVAL_SHARE * best.votes):
        return False
    ours, theirs = set(other.usual), set(best.usual)
    has_stray_word = other.count == 1 and (ours < theirs or theirs < ours)
    return not has_stray_word and any(use.sure_votes for use in other.uses)


def _attested(translation: Translation) -> tuple[str, ...]:
    counts: Counter[str] = Counter()
    for use in translation.uses:
        counts[use.wording.text + "-" * use.wording.is_first_part] += int(use.times)
    return tuple(text for text, _ in counts.most_common(_MOST_FORMS))


def _shown_first(translation: Translation, text: str) -> list[Wording]:
    """Its wordings, as they are wanted in examples."""
    uses = sorted(translation.uses, key=lambda u: (u.wording != (text, False, False), -u.votes))
    return [use.wording for use in uses]


def decide(
    term: Term, uses: list[Use], possible: float, speller: Speller, min_score: float
) -> tuple[Entry, list[list[Wording]]] | None:
    """A term's entry without examples, and the wordings of its translation and of each rival.

    None if its score is too low.
    """
    lexis = speller.lexis
    translations = pool(term.text, uses, lexis)
    score = _confidence(translations, possible) if translations else 0
    if round(score, 3) < min_score:  # what follows can only lower it
        return None
    if not translations:
        return Entry(term.text, "", 0.0, term.count, 0, term.termhood, source_forms=term.forms), []
    best, *others = translations
    form = speller.spell(best, term)
    target = form.phrase.text
    score *= form.confidence**_FORM_POWER
    if term.is_nested and " " not in term.text and all(use.wording.is_part for use in best.uses):
        score *= _ONE_COMPOUND
    if _is_verbal(form, lexis, speller.heads_come_last):
        score *= _VERB_PHRASE
    if round(score, 3) < min_score:
        return None
    rivals: dict[str, Translation] = {}
    for other in others:
        if len(rivals) < _MOST_RIVALS and _is_rival(other, best):
            rivals.setdefault(speller.spell(other, term).phrase.text, other)
    rivals.pop(target, None)
    entry = Entry(
        # Both sides have one number: a plural whose singular is unknown keeps the term plural too.
        term.plural_text if form.is_plural and term.plural_text else term.text,
        target,
        round(score, 3),
        term.count,
        best.count,
        round(term.termhood * _worth(term, target, lexis), 3),
        tuple(Rival(text, rival.count) for text, rival in rivals.items()),
        source_forms=term.forms,
        target_forms=_attested(best),
    )
    return entry, [_shown_first(t, text) for text, t in {target: best, **rivals}.items()]
