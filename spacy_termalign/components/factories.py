"""The factories that spaCy finds through entry points. Each component documents its settings.

Every spaCy pipeline in the environment imports this, so a component is imported when it is made.
"""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any, Literal

from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.util import registry

from ..aligners.settings import (
    ClauseSettings,
    Decoder,
    Direction,
    FlowSettings,
    HybridSettings,
    KeywordDecoder,
    KeywordSettings,
    Measure,
    Search,
    Start,
    TransitionKind,
    Unit,
    Vectors,
)

Scorer = Callable[..., dict[str, Any]]
SideName = Literal["source", "target"]
SCORE_WEIGHTS = {"alignment_score": 1.0} | dict.fromkeys(
    ("words_f", "words_p", "words_r", "words_aer", "terms_exact", "terms_p", "terms_r", "terms_f")
)


@registry.scorers("termalign.AlignmentScorer.v1")  # type: ignore[untyped-decorator]
def make_alignment_scorer() -> Scorer:
    from ..evaluation.scorers import score_alignment

    return score_alignment


@Language.factory(
    "termalign_tagger",
    assigns=["token.pos", "token.morph", "token.lemma"],
    default_config={"overwrite": False},
)
def make_tagger(nlp: Language, name: str, overwrite: bool) -> Pipe:
    from .tagger.component import EnglishTagger

    return EnglishTagger(nlp.vocab, name, overwrite=overwrite)


@Language.factory(
    "termalign_lexicon_tagger",
    assigns=["token.pos", "token.morph", "token.lemma"],
    default_config={"side": "source"},
)
def make_lexicon_tagger(nlp: Language, name: str, side: SideName) -> Pipe:
    from .lexicon_tagger import LexiconTagger

    return LexiconTagger(name, side=side)


@Language.factory(
    "termalign_target",
    assigns=["doc._.target"],
    default_config={"lang": "und", "pipeline": None, "source_lang": None, "tag_english": True},
)
def make_target(
    nlp: Language,
    name: str,
    lang: str,
    pipeline: str | None,
    source_lang: str | None,
    tag_english: bool,
) -> Pipe:
    from .saving import save_without_paths
    from .target import TargetMaker, require_package

    save_without_paths(nlp)
    if pipeline:
        require_package(nlp, pipeline)
    return TargetMaker(
        nlp,
        name,
        lang=lang,
        pipeline=pipeline,
        source_lang=source_lang,
        tag_english=tag_english,
    )


@Language.factory("termalign_terms", assigns=["doc.spans"], default_config={"side": "source"})
def make_terms(nlp: Language, name: str, side: SideName) -> Pipe:
    from .terms import TermFinder

    return TermFinder(name, side=side)


@Language.factory(
    "termalign_features",
    requires=["doc._.target"],
    assigns=["doc.user_data"],
    default_config={"stems": [3, 5], "features": {"cognates": {}}},
)
def make_features(nlp: Language, name: str, stems: list[int], features: dict[str, Any]) -> Pipe:
    from .features.component import Features
    from .saving import save_without_paths

    save_without_paths(nlp)
    return Features(name, stems=stems, features=features)


def _aligner(name: str, defaults: dict[str, Any]) -> Any:
    return Language.factory(
        name,
        requires=["doc._.target"],
        assigns=["doc._.alignment"],
        default_config={**defaults, "scorer": {"@scorers": "termalign.AlignmentScorer.v1"}},
        default_score_weights=SCORE_WEIGHTS,
    )


_HMM = {"iterations": 4, "threshold": 0.5, "transitions": "learnt", **asdict(Search())}


@_aligner("termalign_hmm", _HMM)  # type: ignore[untyped-decorator]
def make_hmm(
    nlp: Language,
    name: str,
    iterations: int,
    threshold: float,
    transitions: TransitionKind,
    decoder: Decoder,
    max_constraints: int,
    jump_length: int,
    window: int,
    every_term: bool,
    refine: bool,
    scorer: Scorer | None,
) -> Pipe:
    from .hmm import HmmAligner

    search = Search(decoder, max_constraints, jump_length, window, every_term, refine)
    return HmmAligner(
        name,
        search,
        iterations=iterations,
        threshold=threshold,
        transitions=transitions,
        scorer=scorer,
    )


@_aligner("termalign_flow", asdict(FlowSettings()))  # type: ignore[untyped-decorator]
def make_flow(
    nlp: Language,
    name: str,
    iterations: int,
    empty_cost: float,
    distortion: bool,
    slack: int,
    batch: int,
    growth: float,
    refine: bool,
    scorer: Scorer | None,
) -> Pipe:
    from .flow import FlowAligner

    settings = FlowSettings(iterations, empty_cost, distortion, slack, batch, growth, refine)
    return FlowAligner(name, settings, scorer)


@_aligner("termalign_hybrid", asdict(HybridSettings()))  # type: ignore[untyped-decorator]
def make_hybrid(
    nlp: Language,
    name: str,
    start: Start,
    vectors: Vectors,
    measure: Measure,
    pieces: Unit,
    window: int | None,
    iterations: int,
    direction: Direction,
    threshold: float,
    distortion: bool,
    refine: bool,
    scorer: Scorer | None,
) -> Pipe:
    from .hybrid import HybridAligner

    settings = HybridSettings(
        start,
        vectors,
        measure,
        pieces,
        window,
        iterations,
        direction,
        threshold,
        distortion,
        refine,
    )
    return HybridAligner(name, settings, scorer)


@Language.factory(
    "termalign_projector",
    requires=["doc._.alignment"],
    assigns=["doc._.target"],
    default_config={"spans": "ents", "to": None, "side": "source", "min_score": 0.0},
)
def make_projector(
    nlp: Language, name: str, spans: str, to: str | None, side: SideName, min_score: float
) -> Pipe:
    from .own_aligners import own_aligners
    from .projector import Projector

    return Projector(
        name,
        spans=spans,
        to=to,
        side=side,
        min_score=min_score,
        links_required=not own_aligners(nlp),
    )


@Language.factory(
    "termalign_clauses",
    assigns=["doc.spans"],
    default_config={"source_grammar": None, "target_grammar": None},
)
def make_clauses(
    nlp: Language, name: str, source_grammar: str | None, target_grammar: str | None
) -> Pipe:
    from .clauses import ClauseFinder
    from .saving import save_without_paths

    save_without_paths(nlp)
    return ClauseFinder(name, source_grammar=source_grammar, target_grammar=target_grammar)


@Language.factory(
    "termalign_clause_aligner",
    requires=["doc._.target", "doc.spans"],
    assigns=["doc._.alignment"],
    default_config=ClauseSettings()._asdict(),
)
def make_clause_aligner(
    nlp: Language,
    name: str,
    iterations: int,
    link_weight: float,
    anneal_from: int,
    temperature: float,
    cooling: float,
    steps: int,
    rounds: int,
    seed: int,
    least_meetings: int,
    heavy_tails: bool,
) -> Pipe:
    from .clauses import ClauseAligner

    schedule = float(temperature), cooling, steps, rounds, seed
    return ClauseAligner(
        name,
        ClauseSettings(
            iterations, float(link_weight), anneal_from, *schedule, least_meetings, heavy_tails
        ),
    )


@Language.factory(
    "termalign_sentence_aligner",
    requires=["doc._.target"],
    assigns=["doc._.alignment", "doc.spans"],
    default_config={"iterations": 2, "major_anchors": [], "minor_anchors": [], "encoder": None},
)
def make_sentence_aligner(
    nlp: Language,
    name: str,
    iterations: int,
    major_anchors: list[str],
    minor_anchors: list[str],
    encoder: str | dict[str, Any] | None,
) -> Pipe:
    from .saving import save_without_paths
    from .sentences import SentenceAligner

    save_without_paths(nlp)
    return SentenceAligner(
        name,
        iterations=iterations,
        major_anchors=major_anchors,
        minor_anchors=minor_anchors,
        encoder=encoder,
    )


@Language.factory(
    "termalign_keyword_aligner",
    requires=["doc._.target"],
    assigns=["doc._.alignment", "doc.spans"],
    default_config=asdict(KeywordSettings()),
)
def make_keyword_aligner(
    nlp: Language, name: str, decoder: KeywordDecoder, iterations: int, threshold: float
) -> Pipe:
    from .keywords import KeywordAligner

    return KeywordAligner(name, KeywordSettings(decoder, iterations, threshold))
