"""What a job needs to know of a pipeline, and making the Docs of a pair for it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, repeat
from typing import cast

from spacy.language import Language
from spacy.tokens import Doc, Span

from ..alignment.sides import TERMS_KEY
from ..alignment.span_groups import FollowingSpans, FoundSpans
from ..formats.text.decoding import clean
from ..formats.text.records import term_labels
from ..lang.tokenizers import split_on_spaces
from ..reporting import TermalignError
from .base import Learner, Stage
from .keywords import KeywordAligner
from .lexicon_tagger import LexiconTagger
from .own_aligners import are_trained
from .target import adopt, target_maker
from .terms import TermFinder

AnyPair = tuple[str | Doc | list[str], str | Doc | list[str]]


def listed_terms(nlp: Language) -> dict[str, list[str]] | None:
    """Return the source terms that the user listed, each with its tokens, or None."""
    finders = (c for _, c in nlp.pipeline if isinstance(c, TermFinder) and c.side == "source")
    return next((finder.listed for finder in finders), None)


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
    spans = (Span(doc, start, end, "KEYWORD") for start, end in bounds)
    doc.spans["keywords"] = FoundSpans(doc, "keywords", spans)
    return doc


def _token_doc(nlp: Language, tokens: list[str]) -> Doc:
    if not all(map(str.strip, tokens)):
        raise TermalignError(f"A token can't be empty: {tokens!r}")
    return Doc(nlp.vocab, tokens, [n < len(tokens) - 1 for n in range(len(tokens))])


def _is_text(side: object) -> bool:
    is_list = isinstance(side, list) and all(isinstance(keyword, str) for keyword in side)
    return is_list or isinstance(side, str | Doc)


def check_pair(pair: AnyPair) -> None:
    """Raise `TermalignError` unless this is a pair of strings, Docs or lists of strings."""
    if isinstance(pair, str | Doc) or len(pair) != 2 or not all(map(_is_text, pair)):
        raise TermalignError(
            f"Expected a (source, target) pair of strings or Docs, not this {type(pair).__name__}: "
            f"{pair!r}"
        )


def _mark_terms(doc: Doc, terms: Iterable[tuple[int, int]], labels: Iterable[object]) -> None:
    spans = (
        doc.char_span(start, end, str(label or "TERM"), alignment_mode="expand")
        for (start, end), label in zip(terms, chain(labels, repeat(None)), strict=False)
    )
    doc.spans[TERMS_KEY] = FollowingSpans(doc, TERMS_KEY, filter(None, spans))


def make_docs(nlp: Language, pair: AnyPair, tokenized: bool) -> tuple[Doc, str | Doc]:
    """Return a pair's source as a Doc, and its target, with any terms that the pair marks.

    A translation that is left as a string is for "termalign_target" to tokenize.
    """
    source, target = pair
    if isinstance(source, list) or isinstance(target, list):
        has_keywords = any(isinstance(c, KeywordAligner) for _, c in nlp.pipeline)
        from_list = _keyword_doc if has_keywords else _token_doc
        source = from_list(nlp, source) if isinstance(source, list) else source
        target = from_list(target_maker(nlp).nlp, target) if isinstance(target, list) else target
    source = adopt(nlp.vocab, source)
    if isinstance(source, str):
        source = split_on_spaces(nlp.vocab, source) if tokenized else nlp.tokenizer(source)
    if isinstance(target, str) and tokenized:
        target = split_on_spaces(target_maker(nlp).nlp.vocab, target)
    if (terms := getattr(pair, "terms", None)) is not None:
        _mark_terms(source, terms, term_labels(cast(tuple[str, str], pair)))
    if terms := getattr(pair, "target_terms", None):
        target = target_maker(nlp).nlp.tokenizer(target) if isinstance(target, str) else target
        _mark_terms(target, terms, ())
    return source, target


def pair_docs(nlp: Language, pairs: Iterable[AnyPair], *, tokenized: bool = False) -> Iterator[Doc]:
    """Yield a Doc of each source with its translation attached, ready for `nlp.pipe`.

    pairs: Any iterable of (source, target), as strings, Docs or lists of tokens. For a pipeline
        that aligns keywords, a list holds keywords.
    tokenized: Split strings on spaces only.
    """
    for pair in pairs:
        check_pair(pair)
        source, target = make_docs(nlp, pair, tokenized)
        source._.target = target
        yield source


def stages_of(nlp: Language) -> list[Stage]:
    """Return the pipeline's `Stage` components in order, or raise `TermalignError` if none."""
    stages = [component for _, component in nlp.pipeline if isinstance(component, Stage)]
    if not stages:
        raise TermalignError('The pipeline has no aligner. Add one: nlp.add_pipe("termalign_hmm")')
    return stages


def check_order(nlp: Language) -> None:
    """Raise `TermalignError` if a stage reads the translation before it is made a Doc.

    `train` would work in that order, but `nlp.pipe` would fail afterwards.
    """
    maker, first = target_maker(nlp), stages_of(nlp)[0]
    readers = (x for x in stages_of(nlp) if getattr(x, "side", None) != "source")
    reader, place = next(readers, None), nlp.pipe_names.index
    if reader and place(reader.name) < place(maker.name):
        raise TermalignError(
            f"{reader.name!r} reads the translation, so {maker.name!r} must come earlier. Add it "
            f"with before={first.name!r}."
        )


def is_untrained(nlp: Language) -> bool:
    """Return whether the pipeline has aligners, and none of them is trained."""
    ours = {stage.is_trained for stage in stages_of(nlp) if isinstance(stage, Learner)}
    return ours | are_trained(nlp) == {False}


@contextmanager
def forgetting(nlp: Language) -> Iterator[None]:
    """Let an untrained pipeline learn within the block, and restore its state afterwards.

    A model of one checked text would not suit the next, and one that was trained without the term
    finder would find no terms later.
    """
    stages = [x for x in stages_of(nlp) if isinstance(x, Learner | LexiconTagger | TermFinder)]
    states = [(stage, stage.get_state()) for stage in stages] if is_untrained(nlp) else []
    try:
        yield
    finally:
        for stage, state in states:
            stage.set_state(state)
