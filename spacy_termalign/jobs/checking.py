"""`check`: find a termbase's terms, align the pairs, and judge each term's translation."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacy.language import Language

from ..checking.consistency import habits
from ..checking.findings import as_finding, by_term
from ..checking.judging import Judge, Verdict
from ..checking.passes import find_occurrences, judge_pairs
from ..checking.terms import Occurrence, TermMatcher
from ..checking.translations import TranslationMatcher
from ..checking.words import Words
from ..components.base import Learner
from ..components.lexicon_tagger import LexiconTagger
from ..components.pipeline import is_untrained, stages_of
from ..components.target import target_maker
from ..components.terms import TermFinder
from ..corpus.partitions import PartitionedCorpus, cut
from ..execution.local import LocalExecutor
from ..execution.spool import SpooledList
from ..formats.pairs import LocatedPair, MarkedPair, Pair, Pairs
from ..formats.reading import read
from ..formats.termbases.reading import read_term_pairs
from ..glossary.glossary import BaseGlossary
from ..glossary.termbase import Finding, ListedTerm, Origin, TermPair, listed_terms, pairs_of
from ..lang.inflections import Inflections
from ..reporting import TermalignError, counted, logger, progress
from ..terms.phrases import NOUN_TAGS
from . import analysis, running

if TYPE_CHECKING:
    from distributed import Client

Texts = Sequence[tuple[str, str]]
Termbase = str | Path | BaseGlossary | Mapping[str, str] | Iterable[tuple[str, str] | TermPair]
# What a word is linked to in fewer pairs than this is mostly a matter of its place.
_FAMILIAR = 3


def _marked(pair: tuple[str, str], occurrences: list[Occurrence]) -> MarkedPair:
    marked = MarkedPair(*pair)
    marked.terms = [occurrence.span for occurrence in occurrences]
    return marked


def _plain(pairs: Texts) -> Iterator[tuple[str, str]]:
    return ((source, target) for source, target in pairs)


def _occurrences(matcher: TermMatcher, pairs: Texts) -> Sequence[list[Occurrence]]:
    with progress("Finding the terms", 1):
        parts = LocalExecutor().partition(cut(_plain(pairs), lambda pair: sum(map(len, pair))))
        return SpooledList(chain.from_iterable(parts.map(partial(find_occurrences, matcher))))


def _aligned(nlp: Language, marked: Pairs, client: "Client | None") -> PartitionedCorpus:
    if any(target.strip() for _, target in marked):
        return running.aligned_corpus(nlp, marked, client, are_terms_marked=True)
    logger.warning("Every translation is empty, so every term is reported as missing.")
    return analysis.analyse(nlp, marked, LocalExecutor(), tokenized=False)


def _familiar_words(corpus: PartitionedCorpus) -> set[str]:
    words, counts = corpus.vocabularies[0], Counter[str]()
    for form, count in zip(words.forms, words.counts.tolist(), strict=True):
        counts[form] += count
    return {form for form, count in counts.items() if count >= _FAMILIAR}


def _translation_matcher(nlp: Language, vocabulary: Iterable[str]) -> TranslationMatcher:
    maker = target_maker(nlp)
    inflections = Inflections(maker.languages[1], set(vocabulary))
    return TranslationMatcher(inflections, maker.nlp.Defaults.stop_words)


def _verdicts(
    nlp: Language, pairs: Texts, terms: Sequence[ListedTerm], client: "Client | None"
) -> tuple[Iterator[list[Verdict]], int]:
    """Those of each pair, and how often the terms occur."""
    source_lang, target_lang = target_maker(nlp).languages
    is_infinitive, learns_here = Inflections(target_lang).is_infinitive, is_untrained(nlp)
    is_verb = [any(map(is_infinitive, term.allowed or term.forbidden)) for term in terms]
    occurrences = _occurrences(TermMatcher(terms, is_verb, source_lang), pairs)
    marked = Pairs(source_lang, target_lang, SpooledList(map(_marked, pairs, occurrences)))
    corpus = _aligned(nlp, marked, client)
    listed = Words.of(" ".join(text for term in terms for text in term.allowed), target_lang)
    matcher = _translation_matcher(nlp, [*listed.forms, *corpus.vocabularies[1].forms])
    judge = Judge(terms, is_verb, matcher, _familiar_words(corpus) if learns_here else None)
    with progress("Checking", 1):
        layers = corpus.cut_alike(_plain(pairs)), corpus.cut_alike(occurrences)
        verdicts = corpus.partitions.map(partial(judge_pairs, judge), *layers)
    return chain.from_iterable(verdicts), int(corpus.n_terms[0])


def _findings(
    nlp: Language, pairs: Texts, verdicts: Iterable[list[Verdict]], terms: Sequence[ListedTerm]
) -> list[Finding]:
    lang, findings = target_maker(nlp).languages[1], list[Finding]()
    for number, (pair, own) in enumerate(zip(pairs, verdicts, strict=True), 1):
        origin = pair.origin if isinstance(pair, LocatedPair) else Origin(None, number, None, *pair)
        findings += (as_finding(x, terms[x.occurrence.term], pair, origin, lang) for x in own)
    return by_term(findings)


def _departures(
    nlp: Language, pairs: Texts, terms: Sequence[ListedTerm], client: "Client | None"
) -> list[Finding]:
    verdicts, n_uses = _verdicts(nlp, pairs, terms, client)
    if n_uses:
        logger.info(f"Checked {counted(n_uses, 'use')} of the glossary's terms.")
    else:
        logger.warning("No term of the glossary occurs in the source. Are its languages right?")
    return _findings(nlp, pairs, verdicts, terms)


def _disagreements(nlp: Language, pairs: Texts, client: "Client | None") -> list[Finding]:
    """The text is held to its own glossary, and only a rival that is linked to its term counts."""
    translated = SpooledList(Pair(a, b) for a, b in pairs if b.strip() and a != b)
    text = Pairs(*target_maker(nlp).languages, translated)
    glossary = running.extract(nlp, text, pos=NOUN_TAGS, past_the_cut=False, client=client)
    found = habits(glossary, _translation_matcher(nlp, ()))
    terms = [habit.term for habit in found]
    logger.info(f"Compared the translations of {counted(len(terms), 'recurring term')}.")
    if not any(term.forbidden for term in terms):
        return []
    verdicts = (
        [
            x._replace(kind="inconsistent", confidence=x.link * found[x.occurrence.term].share)
            for x in own
            if x.is_clear_rival
        ]
        for own in _verdicts(nlp, pairs, terms, client)[0]
    )
    return _findings(nlp, pairs, verdicts, terms)


@contextmanager
def _forgetting(nlp: Language) -> Iterator[None]:
    """One delivery is no model for the next, and what a check learns can't find terms."""
    stages = [x for x in stages_of(nlp) if isinstance(x, Learner | LexiconTagger | TermFinder)]
    states = [(stage, stage.get_state()) for stage in stages] if is_untrained(nlp) else []
    try:
        yield
    finally:
        for stage, state in states:
            stage.set_state(state)


def _term_pair(pair: Any) -> TermPair:
    match pair:
        case TermPair():
            return pair
        case [str(source), str(target)]:
            return TermPair(source, target)
    raise TermalignError(f"A glossary is a file, a Glossary or pairs of terms, and has {pair!r}.")


def _term_pairs(glossary: Termbase, languages: tuple[str, str]) -> Iterable[TermPair]:
    if isinstance(glossary, str | Path):
        return read_term_pairs(Path(glossary), languages)
    if isinstance(glossary, BaseGlossary):
        return chain.from_iterable(map(pairs_of, glossary))
    return map(_term_pair, glossary.items() if isinstance(glossary, Mapping) else glossary)


def check(
    nlp: Language,
    pairs: str | Path | Iterable[tuple[str, str]],
    glossary: Termbase | None = None,
    *,
    client: "Client | None" = None,
) -> list[Finding]:
    """Find where translations depart from a glossary or, without one, from each other.

    Each term's findings stand together. An untrained pipeline learns from the pairs, and is
    untrained again afterwards.

    pairs: A file or folder, or pairs of strings. Those of `read(..., located=True)` give findings
        with their file, line and id.
    glossary: A termbase's file, a `Glossary`, or (term, translation) pairs.
    client: As for `train`.
    """
    running.check_arguments(nlp, () if isinstance(pairs, str | Path) else pairs)
    running.check_aligns_words(nlp, "check")
    languages = source_lang, target_lang = target_maker(nlp).languages
    if isinstance(pairs, str | Path):
        pairs = read(pairs, source_lang=source_lang, target_lang=target_lang, located=True)
    kept = pairs if isinstance(pairs, Pairs) else SpooledList(map(running.of_strings, pairs))
    if glossary is None:
        with _forgetting(nlp):
            return _disagreements(nlp, kept, client)
    if not (terms := listed_terms(_term_pairs(glossary, languages), source_lang)):
        raise TermalignError("The glossary has no terms with translations.")
    with _forgetting(nlp):
        return _departures(nlp, kept, terms, client)
