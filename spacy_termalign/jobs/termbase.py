"""`extract_termbase`: one list of source terms, with their translations into many languages."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from spacy.language import Language

from ..components.building import blank
from ..components.pipeline import listed_terms, stages_of
from ..execution.connection import executor_for
from ..extraction.candidates import TermGroup
from ..extraction.entries import choose_by, monolingual_candidates
from ..formats.files import fault
from ..formats.many_languages import ManyLanguages
from ..formats.pairs import MarkedPair
from ..formats.termbases.decisions import load_decisions
from ..glossary.concepts import BaseTermbase, joined, limited
from ..glossary.review import Review
from ..glossary.selection import DEFAULT_LIMITS, Selection
from ..lang.codes import same_language
from ..lang.morphology.analyser import forget_languages
from ..lang.variants import is_equivalent
from ..reporting import TermalignError, counted, logger
from .glossary import (
    Glossary,
    ReviewFiles,
    build_glossary,
    read_review,
    review_files,
)
from .glossary_files import write_result
from .outputs import for_language, is_per_language
from .preparing import report_pairs
from .running import check_aligns_words
from .shared_source import SharedSource

if TYPE_CHECKING:
    from distributed import Client


class Termbase(BaseTermbase):
    """Concepts, best first. It can be iterated, indexed and measured like a list."""

    def glossary(self, lang: str) -> Glossary:
        """The entries of one target language, in the termbase's order."""
        if lang not in self.target_langs:
            raise TermalignError(f"There is no {lang}, only {', '.join(self.target_langs)}.")
        return cast(Glossary, super().glossary(lang))

    def to_disk(
        self,
        path: str | Path,
        *,
        preset: str | None = None,
        tbx_version: int | None = None,
        merge: str | Path | None = None,
    ) -> None:
        """As `Glossary.to_disk`. A name with "{lang}" gives a glossary for each language."""
        write_result(self, Path(path), preset, tbx_version, merge)


def _reviews(files: ReviewFiles, source: str, targets: Sequence[str]) -> dict[str, Review | None]:
    """Sort the review files by language. If any has a review, the others get an empty one."""
    own: dict[str, list[Path]] = {lang: [] for lang in targets}
    for given in review_files(files):
        paths = [for_language(given, lang) for lang in targets if is_per_language(given)]
        for path in [path for path in paths if path.exists()] or [given]:
            _, languages = load_decisions(path, (source,))
            other = languages[same_language(languages[0], source)]
            near = [lang for lang in targets if same_language(lang, other)]
            near = [lang for lang in near if is_equivalent(lang, other)] or near
            if len(near) != 1:
                problem = f"these decisions are for {other}, and the languages are"
                raise fault(path, None, f"{problem} {', '.join(targets)}.")
            own[near[0]].append(path)
    is_reviewed = any(own.values())
    return {
        lang: read_review(paths, (source, lang))
        or (Review([], (source, lang)) if is_reviewed else None)
        for lang, paths in own.items()
    }


def _gathered(text: ManyLanguages) -> SharedSource:
    shared = SharedSource()
    for pairs in text:
        report_pairs(pairs)
        if isinstance(pairs[0], MarkedPair):
            raise TermalignError("An input that marks its own terms is read for one language.")
        shared.add(pairs)
    return shared


def _with_one_text(terms: TermGroup) -> TermGroup:
    """Drop the terms' plural spellings, since all target languages share one source text."""
    return {n: replace(term, plural_text="") for n, term in terms.items()}


def build_termbase(
    text: ManyLanguages,
    build: Callable[[str, str], Language],
    limits: Mapping[str, Any],
    review: ReviewFiles,
    client: "Client | None",
) -> Termbase:
    """Choose the source's terms once, and translate them into each target language.

    build: Makes the pipeline of a language pair.
    limits: The arguments of `Selection` other than the review.
    """
    source, shared = text.source_lang, _gathered(text)
    reviews = _reviews(review, source, shared.target_langs)
    whole = Selection(**limits, review=next(iter(reviews.values())))
    nlp = build(source, shared.target_langs[0])
    check_aligns_words(nlp, "extract")
    if any(stage.needs_whole_text for stage in stages_of(nlp)):
        raise TermalignError("With hybrid.pieces, a whole text is aligned for one language.")
    if (listed := listed_terms(nlp)) is not None and whole.keep_phrases:
        raise TermalignError("Listed terms are all kept, so keeping phrases has no effect.")
    shared.analyse(nlp, executor_for(client))
    each = replace(whole, top=None, exclude=())
    terms = None
    if listed is None:
        choose = choose_by(each.with_defaults(*DEFAULT_LIMITS), list(reviews.values()))
        terms = monolingual_candidates(shared.corpus, choose)
        terms = terms._replace(groups=terms.groups.map(_with_one_text))
    glossaries = {}
    for lang in shared.target_langs:
        selection = replace(each, review=reviews[lang])
        glossaries[lang] = build_glossary(
            shared.aligned(build(source, lang)), selection, listed=listed, shared=terms
        )
        n_translated = sum(bool(entry.target) for entry in glossaries[lang])
        logger.info(f"Translated {counted(n_translated, 'term')} into {lang}.")
        forget_languages()
    return Termbase(
        source, limited(joined(glossaries), whole.top, whole.exclude, source), glossaries
    )


def extract_termbase(
    *paths: str | Path,
    source_lang: str | None = None,
    target_langs: Sequence[str] | None = None,
    encoding: str | None = None,
    top: int | None = None,
    min_count: int | None = None,
    min_score: float | None = None,
    exclude: Iterable[str] = (),
    review: ReviewFiles = (),
    only: str | None = None,
    keep_phrases: bool = False,
    pos: str | Sequence[str] | None = None,
    client: "Client | None" = None,
    aligner: str = "hmm",
    encoder: str | Path | None = None,
    settings: Mapping[str, Any] | None = None,
    source_pipeline: str | Path | None = None,
    terms: Iterable[str] | None = None,
    patterns: str | None = None,
) -> Termbase:
    """Make the termbase that `termalign extract -t all` makes. The source is analysed once.

    target_langs: By default, all that the input has.
    review: The decisions of any of the languages.

    The other arguments are those of `read`, `extract` and `blank`.
    """
    text = ManyLanguages(paths, source_lang, target_langs, encoding)
    build = partial(
        blank,
        aligner=aligner,
        encoder=encoder,
        settings=settings,
        source_pipeline=source_pipeline,
        terms=terms if terms is None or isinstance(terms, str) else list(terms),
        patterns=patterns,
        term_side="source",
    )
    limits = {"top": top, "min_count": min_count, "min_score": min_score, "exclude": exclude}
    return build_termbase(
        text,
        build,
        limits | {"only": only, "keep_phrases": keep_phrases, "pos": pos},
        review,
        client,
    )
