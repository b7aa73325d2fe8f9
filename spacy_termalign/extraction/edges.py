"""Repairing the edges of translations by what the whole text shows.

One pair can't show that "sont" is no part of "collationnements non déterministes ne sont", or that
"dzesēšanas" alone is not "coolant". All pairs together show that the one is a verb, and that the
other always comes with "šķidrums".
"""

import numpy as np

from ..lang.grammar import grammar_of
from ..numeric.arrays import Bools, Longs, of_next, ranges
from ..numeric.counts import Counts, mix
from ..terms.acronyms import find_definitions
from ..terms.links import TermLinks
from ..terms.phrases import NOUN_TAGS, Spans, inner_hyphens
from .word_kinds import WordKinds

_MOST_TRIMMED, _MOST_ADDED = 4, 2
_MOST_FUNCTION_WORDS = 2  # between two words of a term: "pied de la page"
# A neighbour is added if it is there in this share of the term's occurrences, and one more.
_NEARLY_ALWAYS = 0.7
_INSIDE = 1  # marks the count of a neighbour that was part of the translation


def _is_own(links: TermLinks, occurrences: Longs, tokens: Longs) -> Bools:
    """Whether a token is linked to a word of the term."""
    origins, terms = links.origins[tokens], links.terms.where(occurrences)
    return np.asarray((terms.starts <= origins) & (origins < terms.ends))


def trim(links: TermLinks, kinds: WordKinds) -> TermLinks:
    """Take articles, prepositions and verbs off both ends."""
    other, (starts, ends) = links.other, links.spans
    is_elided = other.ending_in("'", "’")
    can_cut = ~other.joined | is_elided  # after this token
    is_verbal = ~links.side.tagged(*NOUN_TAGS, "ADJ")
    for _ in range(_MOST_TRIMMED):
        for edges, step in ((ends, -1), (starts, 1)):
            long = np.flatnonzero(ends - starts > 1)
            tokens = edges[long] - (step < 0)
            words, is_own = other.tokens.rows[tokens], _is_own(links, long, tokens)
            # "Произошла" comes with "error" in "произошла ошибка", but is not its translation.
            is_own &= links.partners[links.origins[tokens]] == tokens
            # A label like "Protect Sheet" has a verb of its own.
            is_needed = is_own & (~kinds.is_never_edge[words] | is_verbal[links.origins[tokens]])
            is_needed |= _is_added_negation(links, tokens) & (step > 0)  # "non lié" is not "lié"
            edges[long] += step * (
                kinds.is_stray[words] & ~is_needed & can_cut[tokens - (step < 0)]
            )
    # Nor does a translation start or end inside "en-tête" or "COVID-19".
    is_hyphen = np.append(inner_hyphens(other), False)
    found = np.flatnonzero((starts < ends) & (links.rows["lead"] == 0) & is_hyphen[starts - 1])
    starts[found] -= 2 * _is_free(links, found, starts[found] - 2)
    found = np.flatnonzero((starts < ends) & (links.rows["trail"] == 0) & is_hyphen[ends])
    ends[found] += 2 * _is_free(links, found, ends[found] + 1)
    return links.moved(Spans(starts, ends))


def _is_added_negation(links: TermLinks, tokens: Longs) -> Bools:
    """Whether each token is a negation that translates none, like "nicht" for "un-"."""
    ours, theirs = (x.having_form(grammar_of(x.lang).negations) for x in (links.side, links.other))
    return np.asarray(theirs[tokens] & ~np.append(ours, False)[links.origins[tokens]])


def _neighbours(
    links: TermLinks, kinds: WordKinds, tokens: Longs, of_verb: Bools, step: int
) -> Longs:
    """The next word in this direction that a translation may lack, or else -1.

    That is a noun or an adjective across function words, for a verb also a verb ("mettre à jour"),
    or a negation right before it.
    """
    other = links.other
    is_negated = _is_added_negation(links, tokens - 1) & (step < 0)
    is_border = of_next(other.is_first) if step < 0 else other.is_first
    found, places, is_open = np.full(len(tokens), -1), tokens, np.ones(len(tokens), bool)
    for _ in range(_MOST_FUNCTION_WORDS + 1):
        places = (places + step) % max(len(is_border), 1)
        words = other.tokens.rows[places]
        is_open &= ~is_border[places] & ~other.is_mark[words]
        is_wanted = kinds.is_nominal[words] | (of_verb & kinds.is_verb[words]) | is_negated
        found = np.where(is_open & is_wanted, places, found)
        is_open &= kinds.is_function_word[words] & ~is_wanted
    return found


def _is_free(links: TermLinks, occurrences: Longs, tokens: Longs) -> Bools:
    """Whether a token translates no other content word than the term's."""
    is_content = np.append(links.side.is_content[links.side.tokens.rows], False)
    return np.asarray(~is_content[links.origins[tokens]] | _is_own(links, occurrences, tokens))


def _keys(
    links: TermLinks, kinds: WordKinds, terms: Longs, tokens: Longs, beside: Longs
) -> tuple[Longs, Longs]:
    """For a term with a word in its translation, and for that word with its neighbour."""
    lemmas = kinds.lemmas[links.other.tokens.rows[tokens]]
    alone = mix(mix(terms, 0), lemmas)
    return alone, mix(mix(alone, beside - tokens), kinds.lemmas[links.other.tokens.rows[beside]])


def count_neighbours(
    links: TermLinks, kinds: WordKinds, terms: Longs, is_verb: Bools, is_wanted: Bools
) -> Counts:
    """Count the words in and beside the wanted occurrences' translations, for `extend`.

    Occurrence k is one of term terms[k], and a verb if is_verb[k].
    """
    starts, ends = links.spans
    lengths = (ends - starts) * is_wanted
    occurrences, tokens = np.arange(len(starts)).repeat(lengths), ranges(starts, lengths)
    keys = [_keys(links, kinds, terms[occurrences], tokens, tokens)[0]]
    for step in (-1, 1):
        beside = _neighbours(links, kinds, tokens, is_verb[occurrences], step)
        is_inside = (starts[occurrences] <= beside) & (beside < ends[occurrences])
        is_counted = (beside >= 0) & (is_inside | _is_free(links, occurrences, beside))
        together = _keys(links, kinds, terms[occurrences], tokens, beside)[1]
        keys += [together[is_counted], mix(together[is_inside], _INSIDE)]
    distinct, counts = np.unique(np.concatenate(keys), return_counts=True)
    return Counts(distinct, counts.astype(np.int32))


def extend(
    links: TermLinks, kinds: WordKinds, terms: Longs, is_verb: Bools, neighbours: Counts
) -> TermLinks:
    """Add a neighbour that is nearly always there, is linked to the term, or is its only head."""
    (starts, ends), rows, words = links.spans, links.rows, links.other.tokens.rows
    nouns, verbs = kinds.is_noun[words], kinds.is_verb[words]
    ends_in_noun = links.side.tagged(*NOUN_TAGS)[links.terms.ends - 1] & ~is_verb
    for _ in range(_MOST_ADDED):
        for edges, step, cut in ((ends, 1, "trail"), (starts, -1, "lead")):
            found = np.flatnonzero((starts < ends) & (rows[cut] == 0))
            spans, tokens = Spans(starts[found], ends[found]), edges[found] - (step > 0)
            beside = _neighbours(links, kinds, tokens, is_verb[found], step)
            alone, together = _keys(links, kinds, terms[found], tokens, beside)
            is_added = neighbours.get(together) > _NEARLY_ALWAYS * (neighbours.get(alone) + 1)
            is_added |= is_verb[found] & ~spans.hold(verbs) & verbs[beside]
            # A repeated sentence always has the same neighbours, so one must have been inside.
            is_never_inside = kinds.is_piece[words[beside]] | _is_added_negation(links, beside)
            is_added &= is_never_inside | (neighbours.get(mix(together, _INSIDE)) > 0)
            is_head = ends_in_noun[found] & ~spans.hold(nouns) & nouns[beside]
            is_added |= (is_head | _is_own(links, found, beside)) & (beside == tokens + step)
            is_added &= (beside >= 0) & _is_free(links, found, beside)
            edges[found[is_added]] = beside[is_added] + (step > 0)
    return links.moved(Spans(starts, ends))


def fit_to_definitions(links: TermLinks) -> TermLinks:
    """Where both sides of a pair define an acronym, its two forms translate each other exactly."""
    (starts, ends), terms = links.spans, links.terms
    ours, theirs = find_definitions(links.side), find_definitions(links.other)
    places = terms.starts << 32 | terms.ends
    is_fitted = np.zeros(len(starts), bool)
    long, other_long = ours[1], theirs[1]
    for n in range(len(long.starts)):
        linked = links.partners[long.starts[n] : long.ends[n]]
        is_inside = (other_long.starts[:, None] <= linked) & (linked < other_long.ends[:, None])
        for m in np.flatnonzero(2 * is_inside.sum(axis=1) >= len(linked))[:1]:
            for own, other in zip(ours, theirs, strict=True):
                found = places == (own.starts[n] << 32 | own.ends[n])
                starts[found], ends[found], is_fitted[found] = other.starts[m], other.ends[m], True
    fitted = links.moved(Spans(starts, ends))
    fitted.rows["score"][is_fitted] = 1
    return fitted
