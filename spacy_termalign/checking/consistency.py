"""Checking without a termbase: each term should have its commonest translation in the text."""

from collections import Counter
from collections.abc import Iterable, Sequence

from ..glossary.records import Entry
from .judging import SURE
from .passes import Departure, TermUses
from .rules import ListedTranslation, Rule
from .translations import TranslationMatcher

_LEAST_USES = 2  # a translation must occur this often to count as the usual one


def usual_rules(entries: Iterable[Entry]) -> list[Rule]:
    """Return a rule for each source term, which allows only its commonest translation."""
    usual: dict[str, str] = {}
    for entry in sorted(entries, key=lambda entry: -entry.pair_count):
        usual.setdefault(entry.source, entry.target)
    return [
        Rule(source, (ListedTranslation(target),), keeps_case=source.isupper())
        for source, target in usual.items()
    ]


def slips(rule: Rule, uses: TermUses, matcher: TranslationMatcher) -> Iterable[Departure]:
    """Yield the uses of a term that are clearly inconsistent, with the kind "inconsistent".

    In those, a confident link shows another word for the term, and that word is no commoner than
    the usual translation. Nothing is yielded if the usual translation is rare, or if such other
    words together are over twice as common.

    rule: The term's rule, from `usual_rules`.
    uses: All uses of the term, judged by that rule.
    matcher: Finds a translation in a target text.
    """
    usual = rule.allowed[0].text
    usual_targets = [matcher.segment(example.target) for example in uses.examples]

    def contains(text: str, part: str) -> bool:
        return bool(matcher.find(matcher.segment(text), part))

    def is_rival(used: str) -> bool:
        # A word is no other translation if it is part of the usual one, or if at least half of
        # the examples of the usual one have it too.
        n_beside = sum(bool(matcher.find(segment, used)) for segment in usual_targets)
        return 2 * n_beside < len(usual_targets) and not contains(usual, used)

    clear: Sequence[Departure] = [
        x for x in uses.departures if x.verdict.link >= SURE and not x.is_doubtful and x.used
    ]
    if uses.n_following < max(_LEAST_USES, len(clear) / 2):
        return
    counts = Counter(x.used.lower() for x in clear if x.used)
    share = uses.n_following / max(uses.n_following + len(clear), 1)
    for departure in clear:
        used = departure.used or ""
        if counts[used.lower()] <= uses.n_following and is_rival(used):
            confidence = departure.verdict.link * share
            verdict = departure.verdict._replace(kind="inconsistent", confidence=confidence)
            yield departure._replace(verdict=verdict)
