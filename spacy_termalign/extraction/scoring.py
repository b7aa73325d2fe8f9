"""From the votes for a term's translations to its entry."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from ..glossary.records import Entry, Rival
from ..lang.phrases import words_of
from ..numeric.counts import Counts
from ..terms.acronyms import is_acronym
from .candidates import TermGroup
from .confidence import confidence_model, translation_features
from .dictionary_forms import Form
from .pooling import Translation, pool
from .spelling import Speller
from .terms import Term
from .votes import Attestation, Wording, attestations_by_term

_MOST_RIVALS, _MOST_FORMS = 5, 10
# A rival needs this many votes, and this share of the most that any translation has.
_LEAST_RIVAL_VOTES, _LEAST_RIVAL_SHARE = 0.5, 0.03
_LEAST_CONTENDER_SHARE = 0.4  # of those votes, below which another translation does not win
CONTENDERS = 3  # the model chooses among so many translations


class Contender(NamedTuple):
    """A translation as its entry would have it, and the features of its score."""

    translation: Translation
    form: Form
    features: dict[str, float]


class Decided(NamedTuple):
    """A term's entry without examples, and the wordings of its translation and of each rival."""

    entry: Entry
    wordings: list[list[Wording]]


def _spelt(
    term: Term, translations: list[Translation], speller: Speller
) -> Iterator[tuple[Translation, Form]]:
    """The translation with the most votes, and the others that may beat it or be its rivals."""
    first = None
    for translation in translations:
        share = translation.votes / (translations[0].votes or 1)
        is_rival = first and share >= _LEAST_RIVAL_SHARE and _is_rival(translation, first)
        is_wanted = not first or is_rival or share >= _LEAST_CONTENDER_SHARE
        if is_wanted and (form := speller.spell(translation, term)):
            yield translation, form
            first = first or translation


def _own_uses(term: Term, uses: list[Attestation]) -> list[Attestation]:
    """Leave out the attestations that only show how a longer term is translated.

    A piece of a compound is no verb or adjective. Nor does "Teil" translate "supply", where that
    only ever stands in "power supply".
    """
    is_word = " " not in term.text
    if term.pos in ("VERB", "ADJ") or (term.is_fragment and is_word):
        uses = [use for use in uses if not use.wording.is_part]
    return [use for use in uses if 2 * use.as_whole <= use.times] if term.is_fragment else uses


def pooled_translations(term: Term, uses: list[Attestation], speller: Speller) -> list[Translation]:
    """Return a term's translations, those with the most votes first."""
    return pool(_own_uses(term, uses), partial(speller.words, term), speller.text_words.analyser)


def contenders(term: Term, uses: list[Attestation], speller: Speller) -> list[Contender]:
    """The translations that an entry may show, those with the most votes first."""
    translations = pooled_translations(term, uses, speller)
    return [
        Contender(
            translation,
            form,
            translation_features(term, translation, form, translations),
        )
        for translation, form in islice(_spelt(term, translations, speller), 1 + _MOST_RIVALS)
    ]


def _is_rival(other: Translation, best: Translation) -> bool:
    """Whether it is a translation in its own right, rather than the best with a stray word."""
    ours, theirs = set(other.usual), set(best.usual)
    has_stray_word = other.count == 1 and (ours < theirs or theirs < ours)
    is_sure = other.votes >= _LEAST_RIVAL_VOTES and any(use.sure_votes for use in other.uses)
    return is_sure and not has_stray_word


def _attested(translation: Translation) -> tuple[str, ...]:
    counts: Counter[str] = Counter()
    for use in translation.uses:
        counts[use.wording.text + "-" * use.wording.is_first_part] += int(use.times)
    return tuple(text for text, _ in counts.most_common(_MOST_FORMS))


def _shown_first(translation: Translation, text: str) -> list[Wording]:
    """Return a translation's wordings, those that examples should show first at the front."""
    uses = sorted(translation.uses, key=lambda u: (u.wording != (text, False, False), -u.votes))
    return [use.wording for use in uses]


def _decide(term: Term, found: list[Contender]) -> Decided:
    entry = Entry(
        term.text,
        "",
        0.0,
        term.count,
        0,
        term.termhood,
        source_forms=term.forms,
        pos=term.pos,
        source_gender=term.gender,
    )
    if not found:
        return Decided(entry, [])
    scores = [confidence_model().probability(x.features) for x in found[:CONTENDERS]]
    best = found[scores.index(max(scores))]
    target = best.form.phrase.text
    rivals: dict[str, Contender] = {}
    for other in found:
        if other.form.phrase.text != target and _is_rival(other.translation, best.translation):
            rivals.setdefault(other.form.phrase.text, other)
    entry = replace(
        entry,
        # Both sides have one number: a plural whose singular is unknown keeps the term plural too.
        source=term.plural_text if best.form.is_plural and term.plural_text else term.text,
        target=target,
        score=round(max(scores), 3),
        pair_count=best.translation.count,
        rivals=tuple(
            Rival(text, x.translation.count, None, _attested(x.translation), x.form.gender)
            for text, x in rivals.items()
        ),
        target_forms=_attested(best.translation),
        target_gender=best.form.gender,
    )
    shown = {target: best, **rivals}
    return Decided(entry, [_shown_first(x.translation, text) for text, x in shown.items()])


def _initials(text: str, lang: str) -> str:
    """Short words are mostly articles and prepositions, which an acronym leaves out."""
    return "".join(word[0] for word in words_of(text, lang) if len(word) > 3)


def _decide_acronym(
    term: Term, uses: list[Attestation], long_form: Decided, speller: Speller
) -> Decided:
    """Where the other language spells an acronym out, it is linked to just one of those words.

    Those votes are left out. If they prevail, and no acronym has any, the long form's translation
    is the acronym's too.
    """
    lang = speller.text_words.lang
    spelt_out = {word for x in chain(*long_form.wordings) for word in words_of(x.text, lang)}
    acronyms, pieces, others = list[Attestation](), list[Attestation](), list[Attestation]()
    for use in uses:
        is_piece = spelt_out.issuperset(words_of(use.wording.text, lang))
        (acronyms if is_acronym(use.wording.text) else pieces if is_piece else others).append(use)
    if acronyms or sum(use.votes for use in others) > sum(use.votes for use in pieces):
        own = acronyms + others
        count = int(sum(use.times for use in own))
        decided = _decide(term, contenders(replace(term, count=count), own, speller))
        # However seldom it is used, a translation's acronym is as sure as what it stands for.
        sure = {term.text.lower(), *(_initials(x.text, lang) for x in chain(*long_form.wordings))}
        if decided.entry.target.lower() in sure and decided.entry.score < long_form.entry.score:
            return decided._replace(entry=replace(decided.entry, score=long_form.entry.score))
        return decided
    entry = replace(
        long_form.entry,
        source=term.text,
        count=term.count,
        pair_count=int(sum(use.times for use in pieces)),
        rivals=(),
        source_forms=term.forms,
        source_gender=term.gender,
    )
    return Decided(entry, [sorted((use.wording for use in pieces), key=lambda x: -len(x.text))])


def decide_group(speller: Speller, terms: TermGroup, votes: Counts) -> dict[int, Decided]:
    """Make an entry for each term of a group, by its id."""
    uses, ids = attestations_by_term(votes, terms), {term.name: n for n, term in terms.items()}
    decided = {n: _decide(term, contenders(term, uses[n], speller)) for n, term in terms.items()}
    for n, term in terms.items():
        long = ids.get(term.long_form or "")
        if term.name == term.acronym and long is not None and decided[long].entry.target:
            decided[n] = _decide_acronym(term, uses[n], decided[long], speller)
            short_name, long_name = decided[n].entry.source, decided[long].entry.source
            for member in (n, long):
                entry = replace(decided[member].entry, acronym=short_name, long_form=long_name)
                decided[member] = decided[member]._replace(entry=entry)
    return decided
