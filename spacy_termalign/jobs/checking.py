"""`check`: find a termbase's terms, align the pairs, and judge each term's translation."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from spacy.language import Language

from ..checking.consistency import slips, usual_rules
from ..checking.exemptions import Exemptions
from ..checking.judging import Judge
from ..checking.passes import CheckedPair, TermUses, Texts, collect, find_occurrences, judge_pairs
from ..checking.rules import Rule, rules_of, stems_of
from ..checking.terms import Occurrence, TermMatcher
from ..checking.translations import TranslationMatcher
from ..checking.words import Words
from ..components.pipeline import forgetting, is_untrained
from ..components.target import target_maker
from ..corpus.partitions import PartitionedCorpus, cut
from ..corpus.vocabulary import Vocabulary
from ..execution.local import LocalExecutor
from ..execution.spool import SpooledList
from ..formats.inline.tidying import plain_pairs
from ..formats.pairs import LocatedPair, MarkedPair, Pair, Pairs
from ..formats.reading import read
from ..formats.termbases.exemptions import read_exemptions
from ..glossary.findings import Exemption, Origin
from ..glossary.termbase import ListedTermbase
from ..reporting import TermalignError, counted, logger, progress
from ..terms.phrases import NOUN_TAGS
from . import analysis, running
from .given_termbases import GivenGlossary, describe, given_termbases, require_terms_to_occur
from .glossary import ReviewFiles, review_files
from .report import Report, fill_report

if TYPE_CHECKING:
    from distributed import Client

Occurrences = Sequence[list[Occurrence]]
# What a word is linked to in fewer pairs than this is mostly a matter of its place.
_FAMILIAR = 3


def _marked(pair: tuple[str, str], occurrences: list[Occurrence]) -> MarkedPair:
    marked = MarkedPair(*pair)
    marked.terms = [occurrence.span for occurrence in occurrences]
    return marked


def _plain(pairs: Texts) -> Iterator[tuple[str, str]]:
    return ((source, target) for source, target in pairs)


def _with_origins(pairs: Texts) -> Iterator[tuple[tuple[str, str], Origin]]:
    for number, pair in enumerate(pairs, 1):
        yield pair, pair.origin if isinstance(pair, LocatedPair) else Origin(*pair, line=number)


def _tidied(pairs: Iterable[tuple[str, str]]) -> Iterator[LocatedPair]:
    """Yield the pairs without markup and placeholders, as reading a file would."""
    for number, pair in enumerate(map(running.of_strings, pairs), 1):
        source, target = pair
        for plain in plain_pairs(source, target):
            yield LocatedPair.of(Pair(*plain), Origin(source, target, line=number))


def _occurrences(
    nlp: Language, pairs: Texts, rules: Sequence[Rule], stems: Mapping[str, str]
) -> Occurrences:
    matcher = TermMatcher(rules, target_maker(nlp).languages[0], nlp.Defaults.stop_words, stems)
    with progress("Finding the terms", 1):
        parts = LocalExecutor().partition(cut(_plain(pairs), analysis.characters))
        return SpooledList(chain.from_iterable(parts.map(partial(find_occurrences, matcher))))


def _aligned(nlp: Language, marked: Pairs, client: "Client | None") -> PartitionedCorpus:
    if any(target.strip() for _, target in marked):
        return running.aligned_corpus(nlp, marked, client, are_terms_marked=True)
    logger.warning("Every translation is empty, so every term is reported as missing.")
    return analysis.analyse(nlp, marked, LocalExecutor(), tokenized=False)


def _familiar_words(words: Vocabulary) -> set[str]:
    counts = Counter[str]()
    for form, count in zip(words.forms, words.counts.tolist(), strict=True):
        counts[form] += count
    return {form for form, count in counts.items() if count >= _FAMILIAR}


def _judge(
    nlp: Language,
    pairs: Texts,
    rules: Sequence[Rule],
    occurrences: Occurrences,
    stems: Mapping[str, str],
    client: "Client | None",
    *,
    learns_here: bool,
) -> tuple[dict[int, TermUses], list[CheckedPair], TranslationMatcher]:
    """The uses of each rule's term, the doubtful pairs, and what has found the translations.

    learns_here: Whether these pairs are all that the pipeline knows.
    """
    maker = target_maker(nlp)
    marked = Pairs(*maker.languages, SpooledList(map(_marked, pairs, occurrences)))
    corpus, lang = _aligned(nlp, marked, client), maker.languages[1]
    listed = Words.of(" ".join(x.text for rule in rules for x in rule.allowed), lang)
    vocabulary = {*listed.forms, *corpus.vocabularies[1].forms}
    stop_words = maker.nlp.Defaults.stop_words
    matcher = TranslationMatcher(lang, stop_words, stems, vocabulary)
    familiar = list(map(_familiar_words, corpus.vocabularies)) if learns_here else None
    judge = Judge(rules, matcher, familiar)
    with progress("Checking", 1):
        layers = corpus.cut_alike(_plain(pairs)), corpus.cut_alike(occurrences)
        judged = corpus.map(partial(judge_pairs, judge), *layers)
    return *collect(_with_origins(pairs), chain.from_iterable(judged)), matcher


def _check_against(
    nlp: Language,
    pairs: Texts,
    termbases: Sequence[ListedTermbase],
    report: Report,
    client: "Client | None",
) -> None:
    languages = target_maker(nlp).languages
    if not (rules := rules_of(termbases, languages)):
        raise TermalignError("The glossary has no terms with translations.")
    report.glossaries = list(map(describe, termbases))
    for description in report.glossaries:
        logger.info(f"{description}.")
    source_stems, target_stems = (stems_of(termbases, k, languages[k]) for k in (0, 1))
    occurrences = _occurrences(nlp, pairs, rules, source_stems)
    found = {rules[occurrence.rule].text for own in occurrences for occurrence in own}
    require_terms_to_occur(termbases, found, (source for source, _ in pairs))
    uses, doubtful, matcher = _judge(
        nlp, pairs, rules, occurrences, target_stems, client, learns_here=is_untrained(nlp)
    )
    exemptions = Exemptions(report.exemptions, matcher)
    fill_report(report, ((rules[n], own) for n, own in uses.items()), doubtful, exemptions)
    if (accuracy := report.accuracy).uses:
        checked = f"Checked {counted(accuracy.uses, 'use')} of the glossary's terms"
        logger.info(f"{checked}, and {accuracy.share:.1%} follow it.")
    elif found:
        logger.warning("No use was checked: the terms occur only as another part of speech.")
    elif any(rule.text for rule in rules):
        logger.warning("No term of the glossary occurs in the source. Are its languages right?")


def _check_consistency(
    nlp: Language, pairs: Texts, report: Report, client: "Client | None"
) -> None:
    """Extract a glossary from the text, and report where the text departs from it."""
    translated = SpooledList(Pair(a, b) for a, b in pairs if b.strip() and a != b)
    text, learns_here = Pairs(*target_maker(nlp).languages, translated), is_untrained(nlp)
    rules = usual_rules(
        running.extract(nlp, text, pos=NOUN_TAGS, past_the_cut=False, client=client)
    )
    logger.info(f"Compared the translations of {counted(len(rules), 'recurring term')}.")
    occurrences = _occurrences(nlp, pairs, rules, {})
    uses, doubtful, matcher = _judge(
        nlp, pairs, rules, occurrences, {}, client, learns_here=learns_here
    )
    for number, own in uses.items():
        own.departures = list(slips(rules[number], own, matcher))
    exemptions = Exemptions(report.exemptions, matcher)
    fill_report(report, ((rules[n], own) for n, own in uses.items()), doubtful, exemptions)


def check_pairs(
    nlp: Language,
    pairs: Texts,
    termbases: Sequence[ListedTermbase] | None,
    exemptions: Sequence[Exemption],
    inputs: Iterable[str | Path],
    client: "Client | None",
) -> Report:
    """Do the work of `check` on pairs and termbases that have been read, and return the report.

    termbases: None checks the translations against each other.
    inputs: The names of the files, for the report.
    """
    skipped = dict(pairs.skipped) if isinstance(pairs, Pairs) else {}
    report = Report(*target_maker(nlp).languages, len(pairs), skipped, list(map(str, inputs)))
    report.exemptions = exemptions
    with forgetting(nlp):
        if termbases is None:
            _check_consistency(nlp, pairs, report, client)
        else:
            _check_against(nlp, pairs, termbases, report, client)
    return report


def check(
    nlp: Language,
    pairs: str | Path | Iterable[tuple[str, str]],
    glossary: GivenGlossary | None = None,
    *,
    glossary_columns: Sequence[str | int] | None = None,
    ignore: ReviewFiles = (),
    client: "Client | None" = None,
) -> Report:
    """Find where translations depart from a glossary or, without one, from each other.

    The `Report` is a list of findings. An untrained pipeline learns from the pairs, and is
    untrained again afterwards.

    pairs: A file or folder, or pairs of strings. Those of `read(..., located=True)` give findings
        with their file, line and id.
    glossary: A termbase's file, a `Glossary`, or (term, translation) pairs.
    glossary_columns: If that is a table, the columns of its terms and their translations, by their
        headings or their numbers from 1.
    ignore: Files of exceptions from the findings page, or of an earlier run's findings.
    client: As for `train`.
    """
    inputs = [pairs] if isinstance(pairs, str | Path) else []
    running.check_arguments(nlp, () if isinstance(pairs, str | Path) else pairs)
    running.check_aligns_words(nlp, "check")
    languages = source_lang, target_lang = target_maker(nlp).languages
    termbases = given_termbases(glossary, languages, glossary_columns)
    exemptions = [x for path in review_files(ignore) for x in read_exemptions(path)]
    if isinstance(pairs, str | Path):
        pairs = read(pairs, source_lang=source_lang, target_lang=target_lang, located=True)
    kept = pairs if isinstance(pairs, Pairs) else SpooledList(_tidied(pairs))
    return check_pairs(nlp, kept, termbases, exemptions, inputs, client)
