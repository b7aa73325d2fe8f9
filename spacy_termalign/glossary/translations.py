"""Pooling all occurrences of each term into its translations."""

from collections import defaultdict
from dataclasses import dataclass, field

from .ballots import SAMPLE
from .inflection import Words, words_of
from .uses import Use, Votes

# Only the leading translations are compared with each other.
_LEADERS = 8
# The tokens on either side of a span in which a longer translation is looked for.
_MARGIN = 5
_PLURAL_ONLY = 0.4
# The shorter translation is the whole one if this share of the votes is surely for it alone.
# Otherwise the longer one is, if it has at least this many votes for each of the shorter one's.
_STANDS_ALONE, _CREDIBLE = 0.45, 0.1


@dataclass
class Translation:
    """All the inflected forms of one translation."""

    forms: dict[Words, list[Use]] = field(default_factory=dict)
    votes: float = 0.0
    count: int = 0

    @property
    def usual(self) -> Words:
        """The form of the use with the most votes."""
        return next(iter(self.forms))

    @property
    def uses(self) -> list[Use]:
        return [use for uses in self.forms.values() for use in uses]

    def add(self, words: Words, use: Use) -> None:
        self.forms.setdefault(words, []).append(use)
        self.votes += use.votes
        self.count += use.times

    def take(self, other: "Translation", share: float) -> None:
        votes, count = share * other.votes, round(share * other.count)
        self.votes, other.votes = self.votes + votes, other.votes - votes
        self.count, other.count = self.count + count, other.count - count


def _group_forms(uses: list[Use], votes: Votes) -> list[Translation]:
    by_start: defaultdict[str, list[Translation]] = defaultdict(list)
    for use in sorted(uses, key=lambda use: (-round(use.votes, 9), use.text)):
        words = words_of(use.text)
        similar = by_start[words[0][0]]
        for translation in similar:
            if votes.inflection.are_forms_of_one(words, translation.usual):
                break
        else:
            similar.append(translation := Translation())
        translation.add(words, use)
    return [translation for similar in by_start.values() for translation in similar]


def _ranked(translations: list[Translation]) -> list[Translation]:
    return sorted(translations, key=lambda t: (-round(t.votes, 9), t.usual))


def _cut_short(short: Translation, long: list[str]) -> float:
    """The share of the short translation's occurrences at which the long one stands in the text."""
    sample = [(use, row) for use in short.uses for row in use.samples]
    hits = total = 0.0
    for use, row in sample[:: 1 + len(sample) // SAMPLE]:
        around = "".join(words_of(use.ballots.around(row, _MARGIN)))
        weight = use.times / len(use.samples)
        hits, total = hits + weight * any(form in around for form in long), total + weight
    return hits / total


def _settle_nested(translations: list[Translation]) -> list[Translation]:
    """Where one translation holds another, all occurrences together decide where it ends.

    "Snap range" is "Fangbereich" and not "Fangbereich befinden", since the verb is often absent.
    "Footer" is "pied de page" and not "pied", since the rest is there even where it was missed.
    """
    leaders = [(t, ["".join(words) for words in t.forms]) for t in translations[:_LEADERS]]
    leaders.sort(key=lambda leader: -len(leader[1][0]))
    for n, (long, long_forms) in enumerate(leaders):
        for short, short_forms in leaders[n + 1 :]:
            if not (long.votes and short.votes and any(f in long_forms[0] for f in short_forms)):
                continue
            missed = _cut_short(short, long_forms)
            alone = (1 - missed) * sum(use.sure_votes for use in short.uses)
            bound = sum(u.bound_votes for u in long.uses) / sum(u.votes for u in long.uses)
            if alone > _STANDS_ALONE * (long.votes * (1 - bound) + short.votes):
                has_more_words = len(long.usual) > len(short.usual)
                short.take(long, max(bound, has_more_words / 2))
            elif long.votes > _CREDIBLE * short.votes:
                long.take(short, missed)
    return _ranked([translation for translation in translations if translation.votes])


def pool(uses: list[Use], votes: Votes) -> list[Translation]:
    """A term's translations, best first."""
    translations = _group_forms(uses, votes)
    if len(translations) < 2:
        return translations
    # One that was seen only for the plural has no form to show beside the singular.
    for translation in translations:
        if not any(use.base_votes for use in translation.uses):
            translation.votes *= _PLURAL_ONLY
    return _settle_nested(_ranked(translations))
