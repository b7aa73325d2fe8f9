"""Taking pairs through a pipeline.

`nlp.pipe` hands each `Stage` a batch of Docs. Training and the command line hand it the whole
text as one `Corpus` of token ids instead, so that nothing is tagged twice and no Doc is kept.
"""

from collections.abc import Iterable, Iterator, Sized
from itertools import tee

from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.util import minibatch

from ..alignment.conversion import aligned_corpus_from_docs
from ..alignment.sides import TERMS_KEY, SideBuilder
from ..corpus.corpus import Corpus
from ..corpus.side import Side
from ..execution.joining import as_shard
from ..execution.threads import map_in_order
from ..formats.text.decoding import clean
from ..lang.codes import base_language, normal_tag
from ..lang.tokenizers import split_on_spaces
from ..reporting import TermalignError, logger, progress
from .base import Learner, Stage
from .building import source_language
from .target import adopt, target_maker
from .terms import TermFinder

AnyPair = tuple[str | Doc | list[str], str | Doc | list[str]]
_BATCH_PAIRS = 1000


def listed_terms(nlp: Language) -> dict[str, list[str]] | None:
    """The source terms that the user asked for, if any, with their tokens."""
    finders = (c for _, c in nlp.pipeline if isinstance(c, TermFinder) and c.side == "source")
    return next((finder.listed for finder in finders), None)


def find_terms(texts: list[str], lang: str, pipeline: str | None, patterns: str | None) -> Side:
    """Analyse a text in one language, and find its terms."""
    nlp = source_language(normal_tag(lang), pipeline)
    nlp.max_length = max(nlp.max_length, *map(len, texts))
    builder = SideBuilder()
    with progress("Analysing", len(texts)) as advance:
        for batch in minibatch(texts, _BATCH_PAIRS):
            builder.add(list(nlp.pipe(batch)))
            advance(len(batch))
    side, finder = builder.build(normal_tag(lang)), TermFinder("termalign_terms", side="source")
    finder.initialize(patterns=patterns)
    finder.fit_side(side)
    finder.apply_side(side)
    return side


def _keyword_doc(nlp: Language, keywords: list[str]) -> Doc:
    """The keywords between semicolons, with a span for each that is not empty."""
    words: list[str] = []
    spaces, bounds = [], []
    for keyword in filter(None, map(clean, keywords)):
        if words:
            words.append(";")
            spaces.append(True)
        tokens = nlp.make_doc(keyword)
        bounds.append((len(words), len(words) + len(tokens)))
        words += [token.text for token in tokens]
        spaces += [bool(token.whitespace_) for token in tokens]
    doc = Doc(nlp.vocab, words, spaces)
    doc.spans["keywords"] = [Span(doc, start, end, "KEYWORD") for start, end in bounds]
    return doc


def _is_text(side: object) -> bool:
    is_list = isinstance(side, list) and all(isinstance(keyword, str) for keyword in side)
    return is_list or isinstance(side, str | Doc)


def _make_docs(nlp: Language, pair: AnyPair, tokenized: bool) -> tuple[Doc, str | Doc]:
    if isinstance(pair, str | Doc) or len(pair) != 2 or not all(map(_is_text, pair)):
        raise TermalignError(
            f"Expected a (source, target) pair of strings or Docs, not this {type(pair).__name__}: "
            f"{pair!r}"
        )
    source, target = pair
    source = _keyword_doc(nlp, source) if isinstance(source, list) else adopt(nlp.vocab, source)
    if isinstance(target, list):
        target = _keyword_doc(target_maker(nlp).nlp, target)
    if isinstance(source, str):
        source = split_on_spaces(nlp.vocab, source) if tokenized else nlp.tokenizer(source)
    if isinstance(target, str) and tokenized:
        target = split_on_spaces(target_maker(nlp).nlp.vocab, target)
    if (terms := getattr(pair, "terms", None)) is not None:
        spans = (source.char_span(a, b, "TERM", alignment_mode="expand") for a, b in terms)
        source.spans[TERMS_KEY] = [span for span in spans if span is not None]
    return source, target


def pair_docs(nlp: Language, pairs: Iterable[AnyPair], *, tokenized: bool = False) -> Iterator[Doc]:
    """Yield a Doc of each source with its translation attached, ready for `nlp.pipe`.

    pairs: Any iterable of (source, target), as strings, Docs or lists of keywords.
    tokenized: Split strings on spaces only.
    """
    for pair in pairs:
        source, target = _make_docs(nlp, pair, tokenized)
        source._.target = target
        yield source


def train(nlp: Language, pairs: Iterable[AnyPair], *, tokenized: bool = False) -> None:
    stages = stages_of(nlp)
    corpus = _analyse(nlp, pairs, tokenized)
    for stage in stages:
        stage.fit(corpus)
        is_idle = isinstance(stage, TermFinder) and not any(s.learns_from_terms for s in stages)
        if stage is not stages[-1] and not is_idle:
            stage.apply(corpus)


def align(
    nlp: Language, pairs: Iterable[AnyPair], *, learn: bool, tokenized: bool, with_terms: bool
) -> Corpus:
    """What `nlp.pipe` would give, after `train` on the same pairs if `learn` is set."""
    stages = stages_of(nlp)
    if [component for _, component in nlp.pipeline[-len(stages) :]] != stages:
        # Somebody else's component stands among ours, and it needs Docs.
        if learn:
            pairs = list(pairs)
            train(nlp, pairs, tokenized=tokenized)
        docs = nlp.pipe(pair_docs(nlp, pairs, tokenized=tokenized))
        return as_shard(aligned_corpus_from_docs(docs))
    needs_docs = with_terms or not tokenized or any(stage.needs_docs for stage in stages)
    corpus = _analyse(nlp, pairs, tokenized) if needs_docs else _split(nlp, pairs)
    for stage in stages:
        if with_terms or not isinstance(stage, TermFinder):
            (stage.fit_and_apply if learn else stage.apply)(corpus)
    return corpus


def stages_of(nlp: Language) -> list[Stage]:
    stages = [component for _, component in nlp.pipeline if isinstance(component, Stage)]
    if not stages:
        raise TermalignError('The pipeline has no aligner. Add one: nlp.add_pipe("termalign_hmm")')
    return stages


def is_untrained(nlp: Language) -> bool:
    """Whether all its aligners have yet to learn. One of the user's own is taken to be ready."""
    return {s.is_trained for s in stages_of(nlp) if isinstance(s, Learner)} == {False}


def _split(nlp: Language, pairs: Iterable[AnyPair]) -> Corpus:
    """Word links between given tokens need no Docs at all."""
    source, target = [
        Side.from_words(lang, (_words(str(pair[k])) for pair in copy))
        for k, (lang, copy) in enumerate(zip(target_maker(nlp).languages, tee(pairs), strict=True))
    ]
    return as_shard(Corpus(source, target))


def _words(text: str) -> list[str]:
    # Any other space is unprintable, and may stand inside a token.
    return text.split() if text.isprintable() else list(filter(str.strip, text.split(" ")))


def _analyse(nlp: Language, pairs: Iterable[AnyPair], tokenized: bool) -> Corpus:
    """Run the components that come before the first `Stage`, and keep only token ids."""
    maker = target_maker(nlp)
    first_stage = nlp.pipe_names.index(stages_of(nlp)[0].name)
    skipped = [maker.name, *nlp.pipe_names[first_stage:]]
    source, target = SideBuilder(), SideBuilder()
    with progress("Analysing", len(pairs) if isinstance(pairs, Sized) else None) as advance:
        for batch in minibatch(pairs, _BATCH_PAIRS):
            sources, targets = zip(*(_make_docs(nlp, p, tokenized) for p in batch), strict=True)
            # The sides share nothing, and the tagger's arithmetic lets the other thread run.
            tasks = (source, nlp.pipe(sources, disable=skipped)), (target, maker.make_docs(targets))
            list(map_in_order(lambda task: task[0].add(list(task[1])), tasks))
            advance(len(batch))
    corpus = as_shard(Corpus(source.build(maker.languages[0]), target.build(maker.languages[1])))
    _warn_if_swapped(corpus)
    return corpus


def _warn_if_swapped(corpus: Corpus) -> None:
    """Sides that are named the wrong way round would give a confident glossary of nonsense."""
    from spacy.lang.en.stop_words import STOP_WORDS

    for side, other in (corpus.sides, corpus.sides[::-1]):
        if base_language(side.lang) == "en" != base_language(other.lang):
            ours, theirs = (
                sum(
                    n
                    for form, n in zip(s.forms, s.counts, strict=True)
                    if len(form) > 2 and form in STOP_WORDS
                )
                for s in (side, other)
            )
            if theirs > 3 * ours + 5:
                logger.warning(
                    f"The side that is read as {other.lang} looks English, and the other does not."
                    " Are the languages the wrong way round?"
                )
