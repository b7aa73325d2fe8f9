"""The factories that spaCy finds through entry points. Each component documents its settings."""

from typing import Any, Literal

from spacy.language import Language

from .features import Features
from .hmm import HmmAligner
from .tagger import EnglishTagger
from .target import TargetMaker
from .terms import TermFinder


@Language.factory(
    "termalign_tagger",
    assigns=["token.pos", "token.morph", "token.lemma"],
    default_config={"overwrite": False},
)
def make_tagger(nlp: Language, name: str, overwrite: bool) -> EnglishTagger:
    return EnglishTagger(nlp.vocab, name, overwrite=overwrite)


@Language.factory(
    "termalign_target",
    assigns=["doc._.target"],
    default_config={"lang": "und", "pipeline": None, "source_lang": None},
)
def make_target(
    nlp: Language, name: str, lang: str, pipeline: str | None, source_lang: str | None
) -> TargetMaker:
    return TargetMaker(nlp.vocab, name, lang=lang, pipeline=pipeline, source_lang=source_lang)


@Language.factory("termalign_terms", assigns=["doc.spans"], default_config={"side": "source"})
def make_terms(nlp: Language, name: str, side: Literal["source", "target"]) -> TermFinder:
    return TermFinder(name, side=side)


@Language.factory(
    "termalign_features",
    requires=["doc._.target"],
    assigns=["doc.user_data"],
    default_config={"stems": [3, 5], "features": {"cognates": {"@misc": "termalign.Cognates.v1"}}},
)
def make_features(nlp: Language, name: str, stems: list[int], features: dict[str, Any]) -> Features:
    return Features(name, stems=stems, features=features)


@Language.factory(
    "termalign_hmm",
    requires=["doc._.target"],
    assigns=["doc._.alignment"],
    default_config={"iterations": 4, "threshold": 0.5, "max_constraints": 8},
)
def make_hmm(
    nlp: Language, name: str, iterations: int, threshold: float, max_constraints: int
) -> HmmAligner:
    return HmmAligner(
        name, iterations=iterations, threshold=threshold, max_constraints=max_constraints
    )
