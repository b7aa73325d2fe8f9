"""From keyword links to entries. A keyword is a term by its author's word, and in its own form."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable

from ..glossary.records import Entry, Rival
from ..lang.casing import lower

_MOST_RIVALS = 5
# The votes against it that every translation starts with.
_DOUBT = 0.2


def _spelling(seen: Iterable[str]) -> str:
    """The first keyword of a list often has a capital, so the fewest capitals win."""
    counts = Counter(seen)
    return min(counts, key=lambda text: (sum(map(str.isupper, text)), -counts[text], text))


def keyword_entries(
    keywords: Iterable[tuple[str, str | None, float]], languages: tuple[str, str]
) -> list[Entry]:
    """Return an entry for each source keyword that was ever translated.

    keywords: Each use of a source keyword, with its translation or None, and their link's score.
    """
    uses = defaultdict(list)
    for use in keywords:
        uses[lower(use[0], languages[0]).casefold()].append(use)
    entries = []
    for own in uses.values():
        spellings, votes = defaultdict(list), defaultdict[str, float](float)
        for _, target, score in own:
            if target:
                key = lower(target, languages[1]).casefold()
                spellings[key].append(target)
                votes[key] += score
        if votes:
            best, *others = sorted(votes, key=lambda key: (-votes[key], key))
            score = (
                math.sqrt(votes[best] / sum(votes.values()))
                * votes[best]
                / (len(spellings[best]) + _DOUBT)
            )
            rivals = tuple(
                Rival(_spelling(spellings[key]), len(spellings[key]))
                for key in others[:_MOST_RIVALS]
            )
            source, target = _spelling(use[0] for use in own), _spelling(spellings[best])
            count, pair_count = len(own), len(spellings[best])
            entries.append(Entry(source, target, round(score, 3), count, pair_count, 1.0, rivals))
    return entries
