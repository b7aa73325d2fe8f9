"""Choosing a translation's dictionary form, by the ranker and by the text's own evidence.

The candidates are the forms that the text has, and those that the ranker makes of them. A
conditional logit chooses among them. Its features name no word or language, its weights are in
`data/models`, and `scripts/fit_form_model.py` fits them.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import chain
from typing import NamedTuple

from ..lang.genders import GENDERS, Gender, gender_signs
from ..lang.morphology.analyser import POS, Pos
from ..lang.morphology.ranker import Citation, Ranker
from ..lang.morphology.text_words import TextWords
from ..lang.phrases import Phrase, Words, words_of
from ..numeric.logistic import Logistic
from ..resources import DATA
from .terms import Term
from .votes import Attestation, NumberCounts

MODEL_FILE = DATA / "models" / "form.json"
_MOST_VARIANTS = 4  # the commonest forms of a translation are enough for the ranker
_SAME_POS = 8.0  # the odds that a translation has its term's part of speech
_LEAST_POS = 0.03  # the probability below which a part of speech is not followed up
_SURE_GENDER, _NO_NOUN, _UNLIKELY_LEMMA = 0.98, 0.05, 0.3  # probabilities
_OTHER_NUMBER = 0.1  # what a use that is no singular counts for its variant
_FLOOR = 0.01  # added to a probability before its logarithm is taken

# Each form of a translation that the text has, with its uses. The commonest comes first.
Variants = Mapping[Phrase, Sequence[Attestation]]


class Form(NamedTuple):
    """A phrase in the form to show.

    head: The index of its noun, or None if it is a verb or an adjective.
    confidence: The probability that this is its dictionary form.
    """

    phrase: Phrase
    head: int | None
    confidence: float
    is_plural: bool = False
    gender: Gender = ""


class Candidate(NamedTuple):
    form: Form
    features: dict[str, float]


@dataclass
class _Support:
    """What speaks for one candidate.

    uses: Those that have this very form.
    genders, heads: The ranker's probability for it, by gender and by the index of the head.
    of_singulars: The ranker's probabilities for it, summed over the uses that translate a singular.
    log_odds: The ranker's mean log probability for it over the variants, above that of no chance.
    """

    phrase: Phrase
    uses: Sequence[Attestation] = ()
    genders: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    heads: defaultdict[int, float] = field(default_factory=lambda: defaultdict(float))
    log_odds: float = 0.0
    of_singulars: float = 0.0


@cache
def form_model() -> Logistic:
    return Logistic.from_disk(MODEL_FILE)


def _by_number(term: Term, uses: Sequence[Attestation]) -> NumberCounts:
    """Sum the uses. For a term that is listed as a plural, the two numbers change places."""
    rows = [x.by_number for x in uses] or [NumberCounts()]
    counts = NumberCounts(*map(sum, zip(*rows, strict=True))) if rows[1:] else rows[0]
    if term.number != "plural":
        return counts
    return NumberCounts(0, counts.cited_plural, counts.plural, 0, counts.singulars, counts.modifier)


def _weight(term: Term, uses: Sequence[Attestation]) -> float:
    """Weigh a variant. The dependents of a plural are often plural too, so it says less."""
    counts = _by_number(term, uses)
    return math.sqrt(counts.singulars + _OTHER_NUMBER * (sum(counts) - counts.singulars))


def _log(probability: float) -> float:
    return math.log(probability + _FLOOR)


class DictionaryForms:
    """Puts the translations of one text into their dictionary form."""

    def __init__(self, words: TextWords) -> None:
        self._words, self._ranker = words, Ranker(words.analyser, words.pos)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return DictionaryForms, (self._words,)

    def _lemmas(self, word: str, pos: Pos) -> dict[str, float]:
        """Return the lemmas of a word that by itself translates a term of this part of speech."""
        odds = dict(zip(POS, self._words.pos(word), strict=True))
        if pos == "ADJ":  # a participle is then listed as an adjective, and not as its verb
            odds |= {"ADJ": odds["ADJ"] + odds["VERB"], "VERB": 0}
        odds[pos] *= _SAME_POS
        found, total = defaultdict[str, float](float), sum(odds.values())
        for name in (name for name in POS if odds[name] > _LEAST_POS * total):
            for lemma, p in self._words.lemmas_as(word, name).items():
                found[lemma] += p * odds[name] / total
        return found

    def _citations(
        self, term: Term, phrase: Phrase, gender_odds: Mapping[str, float]
    ) -> dict[Citation, float]:
        """Return the ways to cite one form of a translation, with their probabilities."""
        forms, grammar = phrase.forms, self._words.analyser.grammar
        if term.is_noun:
            of_head = self._words.lemmas_as if forms[1:] else self._lemmas
            return self._ranker.citations(phrase, partial(of_head, pos="NOUN"), gender_odds)
        # One word changes: the verb of "mis à jour", or the last word of "non valide".
        verbs = [self._words.pos(form).verb for form in forms]
        is_verbal = term.pos == "VERB" and " " in phrase.text
        n = verbs.index(max(verbs)) if is_verbal else len(forms) - 1
        is_fixed = not is_verbal and not set(forms[:n]).isdisjoint(grammar.adpositions)
        lemmas = {forms[n]: 1.0} if is_fixed else self._lemmas(forms[n], term.word_class)
        return {Citation((*forms[:n], x, *forms[n + 1 :]), n, ""): p for x, p in lemmas.items()}

    def _supports(self, term: Term, variants: Variants) -> list[_Support]:
        if term.number == "plural":
            variants = {
                x: y for x, y in variants.items() if _by_number(term, y).singulars
            } or variants
        ranked = dict(list(variants.items())[:_MOST_VARIANTS])
        ranked |= {x: uses for x, uses in variants.items() if any(u.by_number.bare for u in uses)}
        supports = {phrase.forms: _Support(phrase, uses) for phrase, uses in ranked.items()}
        total = sum(_weight(term, uses) for uses in ranked.values())
        # A plural stays one. Without its vowels, one spelling is a form of many words.
        may_change = term.number != "plural" and not self._words.analyser.grammar.prefixes
        own = words_of(term.text, self._words.lang)
        gender_odds = gender_signs(self._words.lang).odds(
            [sum(getattr(x, f"not_{y}") for x in chain(*variants.values())) for y in GENDERS]
        )
        for phrase, uses in ranked.items():
            weight = _weight(term, uses) / total
            citations = self._citations(term, phrase, gender_odds)
            by_form = defaultdict[Words, float](float)
            for (changed, head, gender), p in citations.items():
                # A word that is copied from the term is a name or a loan, and has no ending.
                pairs = zip(phrase.forms, changed, strict=True)
                forms = tuple(old if old in own else new for old, new in pairs)
                if forms not in supports and may_change:
                    supports[forms] = _Support(phrase.inflected(dict(enumerate(forms))))
                if support := supports.get(forms):
                    by_form[forms] += p
                    support.genders[gender] += weight * p
                    support.heads[head] += weight * p
            likeliest = max(citations, key=citations.__getitem__, default=None)
            supports[phrase.forms].heads[likeliest.head if likeliest else 0] += _FLOOR * weight
            singulars = _by_number(term, uses).singulars
            for forms, p in by_form.items():
                supports[forms].log_odds += weight * math.log1p(p / _FLOOR)
                supports[forms].of_singulars += p * singulars
        return list(supports.values())

    def candidates(self, term: Term, variants: Variants) -> list[Candidate]:
        """Return the forms in which a translation might be listed, each with its features."""
        words, own = self._words, words_of(term.text, self._words.lang)
        zipf = words.analyser.zipf
        everywhere = _by_number(term, [use for uses in variants.values() for use in uses])
        candidates, supports = [], self._supports(term, variants)
        # A word that stays the same while others vary is neither the head nor agrees with it.
        columns = zip(*(phrase.forms for phrase in variants), strict=False)
        constant = [x[0] if len(set(x)) == 1 < len(x) else "" for x in columns]
        # Its links alone don't make a noun of a word, since they may be wrong.
        has_noun = any(
            x.forms[1:]
            or min(words.pos(x.forms[0]).noun, words.analyser.pos(x.forms[0]).noun) > _NO_NOUN
            for x in variants
        )
        for support in supports:
            forms, uses = support.phrase.forms, _by_number(term, support.uses)
            place = max(support.heads, key=support.heads.__getitem__)
            head, probability = forms[place], sum(support.genders.values())
            alike = (x for x in supports if x.phrase.forms[place : place + 1] == (head,))
            of_head = _by_number(term, [use for x in alike for use in x.uses])
            is_new_head = not any(of_head)
            others = (x.forms[place] for x in variants if len(x.forms) == len(forms))
            rarity = max(map(zipf, others), default=0) - zipf(head)
            features = {
                "log_ranker": _log(probability),
                "mean_log_ranker": support.log_odds,
                "ranker_of_singulars": support.of_singulars / (everywhere.singulars + 0.1),
                "not_in_text": not support.uses,
                "singular_share": uses.singulars / (everywhere.singulars + 0.5),
                "label": math.log1p(uses.bare),
                "subject": math.log1p(uses.cited),
                "changes_constant": sum(
                    form != x for form, x in zip(forms, constant, strict=False) if x
                ),
                "head_is_word": words.is_attested(head),
                "head_is_listed_lemma": words.analyser.known(head, term.is_noun) == head,
                "head_looks_like_lemma": words.analyser.looks_like_lemma(head, term.is_noun),
                "head_in_text": head in words,
                "head_is_copy": head in own,
                "head_is_verb": words.pos(head).verb if term.is_noun else 0,
                "head_singular_share": of_head.singulars / (everywhere.singulars + 0.5),
                "head_subject": math.log1p(of_head.bare + of_head.cited),
                "head_is_rarer": max(rarity, 0),
                "new_head": is_new_head,
                "new_head_of_singular": math.log1p(everywhere.singulars) if is_new_head else 0,
                "new_head_of_label": math.log1p(everywhere.bare) if is_new_head else 0,
                "new_head_of_plural_word": is_new_head
                and term.number == "either"
                and own[-1].endswith("s"),
            }
            is_plural = head in words.analyser.grammar.plural_only or term.number == "plural"
            if not (is_new_head or of_head.singulars or of_head.modifier):
                is_plural |= words.lemmas_as(head, term.word_class).get(head, 0) < _UNLIKELY_LEMMA
            sure = (x for x in GENDERS if support.genders[x] > _SURE_GENDER * probability)
            gender: Gender = "" if is_plural else next(sure, "")
            noun = place if term.is_noun and has_noun else None
            form = Form(support.phrase, noun, 1.0, is_plural and term.is_noun, gender)
            candidates.append(Candidate(form, features))
        return candidates

    def choose(self, term: Term, variants: Variants) -> Form:
        """Return the likeliest dictionary form. One that the text has wins a tie."""
        candidates = self.candidates(term, variants)
        odds = [math.exp(form_model().log_odds_of(x.features)) for x in candidates]
        best = odds.index(max(odds))
        return candidates[best].form._replace(confidence=odds[best] / sum(odds))
