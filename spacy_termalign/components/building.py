"""Building a pipeline from a few choices."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

from spacy.language import Language

from ..glossary.glossary import BaseGlossary
from ..lang.codes import normal_tag
from ..lang.tokenizers import blank_language, installed_segmenter
from ..reporting import TermalignError
from ..settings import check_choice, check_names, explaining_config
from .features.component import BUNDLED, Features, make_feature
from .own_aligners import add_own_aligner, factory_of
from .papers import with_papers
from .target import load_pipeline
from .term_side import SIDES, choose_side, sides_to_tag
from .terms import TermFinder

_ALIGNERS = "hmm", "flow", "hybrid", "keywords"


def _by_owner(settings: Mapping[str, Any], owners: list[str]) -> dict[str, Any]:
    """From {"flow.slack": 1, "tags": True} to {"flow": {"slack": 1}, "tags": True}."""
    grouped: dict[str, Any] = {}
    for name, value in settings.items():
        owner, _, key = name.partition(".")
        if owner not in owners:
            raise TermalignError(
                f"{name!r} is no setting of this pipeline. Each starts with one of: "
                f"{', '.join(owners)}."
            )
        if not key and not (owner in BUNDLED and value in (True, False, None)):
            raise TermalignError(f"Name a setting of {owner}, as in {owner}.NAME=VALUE.")
        if key:
            own = grouped.get(owner)
            plain = str(value) if isinstance(value, Path) else value
            plain = str(plain) if name == "encoder.name" else plain
            grouped[owner] = {**(own if isinstance(own, dict) else {}), key: plain}
        elif not value and any(other.startswith(f"{owner}.") for other in settings):
            raise TermalignError(f"{owner} is switched off, so its settings have no effect.")
        else:
            grouped.setdefault(owner, {} if value else None)
    return grouped


def with_encoder(settings: Mapping[str, Any], encoder: str | Path | None) -> dict[str, Any]:
    """Return the settings with the encoder, if one is given, as "encoder.name"."""
    if encoder is not None and "encoder.name" in settings:
        raise TermalignError("Give either the encoder or the setting encoder.name, not both.")
    return {**settings, **({} if encoder is None else {"encoder.name": encoder})}


def change_encoder(nlp: Language, settings: Mapping[str, Any]) -> None:
    """Give a loaded pipeline an encoder, another one, or none."""
    names = [name for name, component in nlp.pipeline if isinstance(component, Features)]
    if not names:
        raise TermalignError('An encoder needs a pipeline with "termalign_features".')
    component: Any = nlp.get_pipe(names[-1])
    config = nlp.get_pipe_config(names[-1])["features"]
    own, old = config.pop("encoder", None), component.features.pop("encoder", None)
    own = {"name": own} if isinstance(own, str) else own or {}
    if (given := _by_owner(settings, ["encoder"])["encoder"]) is not None:
        config["encoder"] = {**own, **given}
        component.features["encoder"] = new = make_feature("encoder", config["encoder"])
        if old and "name" not in given:
            new.resource = old.resource  # which may be the model's own copy


def _add(nlp: Language, owner: str, config: dict[str, Any]) -> Any:
    defaults = nlp.get_factory_meta(f"termalign_{owner}").default_config or {}
    check_names(owner, config, [name for name in defaults if name != "scorer"])
    with explaining_config(owner):
        return nlp.add_pipe(f"termalign_{owner}", config=config)


def _add_features(nlp: Language, configs: dict[str, Any]) -> None:
    features = {name: configs[name] for name in BUNDLED if name in configs}
    check_names("features", configs.get("features", ()), ["stems"])
    _add(nlp, "features", {"features": features, **configs.get("features", {})}).initialize(nlp=nlp)


def _untagged(source_lang: str, target_lang: str) -> Language:
    nlp = blank_language(source_lang, installed_segmenter(source_lang))
    config = {"lang": target_lang, "source_lang": source_lang, "tag_english": False}
    nlp.add_pipe("termalign_target", config=config)
    return nlp


def sentence_pipeline(source_lang: str, target_lang: str, settings: Mapping[str, Any]) -> Language:
    """Build a pipeline that only tokenizes both sides and aligns their sentences."""
    nlp, owner = _untagged(source_lang, target_lang), "sentence_aligner"
    configs = _by_owner(settings, [owner, "encoder"])
    _add(nlp, owner, {"encoder": configs.get("encoder"), **configs.get(owner, {})})
    return nlp


def _keyword_pipeline(source_lang: str, target_lang: str, settings: Mapping[str, Any]) -> Language:
    nlp, owner = _untagged(source_lang, target_lang), "keyword_aligner"
    configs = _by_owner(with_papers(settings, [owner]), [owner, "features", *BUNDLED])
    _add_features(nlp, configs)
    _add(nlp, owner, configs.get(owner, {}))
    return nlp


def _describe_as_ours(nlp: Language, languages: tuple[str, str]) -> None:
    """Rewrite the meta of a pipeline built on somebody else's, keeping its licence and sources."""
    base = f"{nlp.meta['lang']}_{nlp.meta['name']} {nlp.meta['version']}"
    description = f"Aligns {languages[0]} with {languages[1]}. Built on {base}."
    nlp.meta.update(name="pipeline", version="0.0.0", description=description)
    nlp.meta.update(author="", email="", url="")
    for key in ("performance", "speed"):
        nlp.meta.pop(key, None)


def source_language(lang: str, pipeline: str | Path | None = None) -> Language:
    """Load the user's pipeline or make a blank one. For English, add the bundled tagger."""
    if pipeline:
        nlp = load_pipeline(pipeline, lang)
    else:
        nlp = blank_language(lang, installed_segmenter(lang))
    if nlp.lang == "en" and "termalign_tagger" not in nlp.pipe_names:
        nlp.add_pipe("termalign_tagger")
    return nlp


def blank(
    source_lang: str,
    target_lang: str,
    *,
    aligner: str = "hmm",
    clauses: bool = False,
    encoder: str | Path | None = None,
    settings: Mapping[str, Any] | None = None,
    source_pipeline: str | Path | None = None,
    target_pipeline: str | Path | None = None,
    terms: Iterable[str] | BaseGlossary | None = None,
    patterns: str | None = None,
    term_side: str | None = None,
) -> Language:
    """Build an untrained pipeline: tagger, terms, features and aligner.

    Terms are found on the English side; failing that, on a side that has a pipeline; failing
    that, on the source side. A side without a trained tagger is tagged from its lexicon.

    source_lang, target_lang: Language codes, such as "en" or "pt-BR".
    aligner: "hmm", "flow" or "hybrid"; "keywords" for lists of keywords, which are not tagged; or
        the name of any registered factory whose component calls `set_alignment`.
    clauses: Whether to find and align clauses as well.
    encoder: The name or folder of a multilingual Hugging Face encoder, as further evidence.
        With one, the HMM aligner works at once, untrained.
    settings: Those of the aligner and the features, as in {"flow.slack": 1, "tags": True,
        "dictionary.path": "terms.tsv"}. A feature is switched on by any of its settings.
    source_pipeline, target_pipeline: Names or folders of spaCy pipelines that analyse each side.
    terms: Source terms to find, in place of those that match patterns; or a `Glossary`, whose
        entry each term then has as `span._.entry`.
    patterns: The text of a pattern file, in place of the bundled one.
    term_side: "source" or "target" to choose the side on which terms are found, or "auto" for the
        one whose grammar gives the better glossary, as the commands do.
    """
    if term_side is not None:
        check_choice("term_side", term_side, Literal["source", "target", "auto"])
    if aligner == "keywords":
        if (
            clauses
            or source_pipeline
            or target_pipeline
            or {terms is None, patterns is None, term_side is None} != {True}
        ):
            raise TermalignError("Keywords are aligned without clauses, terms or other pipelines.")
        languages = normal_tag(source_lang), normal_tag(target_lang)
        return _keyword_pipeline(*languages, with_encoder(settings or {}, encoder))
    extras = ["clauses", "clause_aligner"] if clauses else []
    chosen = with_papers(with_encoder(settings or {}, encoder), [aligner, *extras])
    source_lang, target_lang = normal_tag(source_lang), normal_tag(target_lang)
    nlp = source_language(source_lang, source_pipeline)
    own_factory = None if aligner in _ALIGNERS else factory_of(nlp, aligner, _ALIGNERS)
    if own_factory and clauses:
        raise TermalignError(f"Clauses need one of our aligners, not {aligner!r}.")
    owners = [aligner] if own_factory else [aligner, *extras, "features", *BUNDLED]
    configs = _by_owner(chosen, owners)
    if source_pipeline:
        _describe_as_ours(nlp, (source_lang, target_lang))
    target = {"lang": target_lang, "pipeline": target_pipeline and str(target_pipeline)}
    nlp.add_pipe("termalign_target", config={**target, "source_lang": source_lang})
    languages, pipelines = (source_lang, target_lang), (source_pipeline, target_pipeline)
    if terms is not None and term_side == "target":
        raise TermalignError("Listed terms are those of the source, so its side is the terms'.")
    side = term_side if terms is None else "source"
    if side not in SIDES:
        side = choose_side(languages, pipelines, by_grammar=side == "auto" and patterns is None)
    for own in sides_to_tag(languages, pipelines, side, clauses=clauses):
        nlp.add_pipe("termalign_lexicon_tagger", f"termalign_{own}_tagger", config={"side": own})
    nlp.add_pipe("termalign_terms", config={"side": side})
    if own_factory:
        add_own_aligner(nlp, own_factory, configs.get(aligner, {}))
    else:
        _add_features(nlp, configs)
        for owner in (aligner, *extras):
            _add(nlp, owner, configs.get(owner, {})).initialize(nlp=nlp)
    term_finder(nlp).initialize(nlp=nlp, terms=terms, patterns=patterns)
    return nlp


def term_finder(nlp: Language) -> TermFinder:
    """Return the pipeline's first `TermFinder`, or raise `TermalignError`."""
    for _, component in nlp.pipeline:
        if isinstance(component, TermFinder):
            return component
    raise TermalignError('The pipeline has no "termalign_terms" component.')
