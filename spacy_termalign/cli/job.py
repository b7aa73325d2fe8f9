"""The steps that commands share: checking outputs, reading inputs, and preparing a pipeline."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language

from ..components.pipeline import blank, term_finder
from ..components.target import target_maker
from ..formats.pairs import MarkedPair, Pairs
from ..formats.reading import read
from ..formats.text import TextFile, clean, fault
from ..formats.writing import Writer, check_destination, writer_for
from ..languages import UNKNOWN, same_language
from ..models.terms.patterns import Patterns
from ..reporting import TermalignError, counted, logger


def plan_outputs(
    outputs: list[Path] | None, writers: Mapping[str, Writer], inputs: Iterable[Path | None]
) -> dict[Path, Writer]:
    given = [path for path in inputs if path]
    for path in outputs or ():
        check_destination(path, given)
    return {path: writer_for(path, writers) for path in outputs or ()}


def read_patterns(path: Path | None) -> str | None:
    # Parsed here, where a mistake can be reported with the file's name.
    return Patterns(TextFile(path).text, str(path)).text if path else None


def report_pairs(pairs: Pairs) -> None:
    languages = f" ({pairs.source_lang} to {pairs.target_lang})".replace(" (und to und)", "")
    skipped = "".join(f"; skipped {n:,} with {reason}" for reason, n in pairs.skipped.items())
    logger.info(f"Read {counted(len(pairs), 'pair')}{languages}{skipped}.")


def require_languages(pairs: Pairs) -> None:
    if UNKNOWN in (pairs.source_lang, pairs.target_lang):
        raise TermalignError(
            "The input doesn't say which languages it has. Name them, as in: -s en -t de"
        )


def _without_tokenizer(folder: Path) -> dict[str, Any]:
    """Options that skip building the tokenizer, which takes as long as aligning 5,000 pairs."""
    if not folder.is_dir():
        return {}
    names = spacy.util.load_meta(folder / "meta.json")["pipeline"]
    if not all(name.startswith("termalign_") for name in names):
        return {}  # somebody else's component may need it
    stand_in = {"@tokenizers": "termalign.ScriptTokenizer.v1", "segmenter": ""}
    return {"exclude": ["tokenizer"], "config": {"nlp.tokenizer": stand_in}}


def _load_model(name: str, *, needs_tokenizer: bool) -> Language:
    try:
        nlp = spacy.load(name, **({} if needs_tokenizer else _without_tokenizer(Path(name))))
    except TermalignError:
        raise
    except Exception as error:  # spaCy raises many kinds for a folder that is not whole
        reason = str(error).strip().partition("\n")[0]
        if not Path(name).exists():
            reason = "there is no such folder or package"
        raise TermalignError(f"{name}: can't load this model: {reason}") from None
    target_maker(nlp)
    return nlp


@dataclass
class Job:
    """The options of a command that aligns."""

    inputs: list[Path]
    source_lang: str | None
    target_lang: str | None
    encoding: str | None
    source_pipeline: str | None
    target_pipeline: str | None
    term_list: Path | None
    pattern_file: Path | None
    model: str | None = None
    tokenized: bool = False

    @property
    def files(self) -> list[Path | None]:
        return [*self.inputs, self.term_list, self.pattern_file]

    def prepare(
        self, *, verbatim: bool = False, need_languages: bool = True
    ) -> tuple[Language, Pairs]:
        if self.term_list and self.pattern_file:
            raise TermalignError("Give either --terms or --patterns, not both.")
        terms, patterns = self._read_terms(), read_patterns(self.pattern_file)
        nlp = self._load() if self.model else None
        pairs = read(
            *self.inputs,
            source_lang=self.source_lang,
            target_lang=self.target_lang,
            encoding=self.encoding,
            verbatim=verbatim,
        )
        if need_languages:
            require_languages(pairs)
        report_pairs(pairs)
        if terms and any(isinstance(pair, MarkedPair) for pair in pairs):
            raise TermalignError("The input marks its own terms, so --terms would have no effect.")
        if nlp is None:
            nlp = blank(
                pairs.source_lang,
                pairs.target_lang,
                source_pipeline=self.source_pipeline,
                target_pipeline=self.target_pipeline,
                terms=terms,
                patterns=patterns,
            )
        elif terms or patterns:
            finder = term_finder(nlp)
            finder.side = "source" if terms else finder.side
            finder.initialize(nlp=nlp, terms=terms, patterns=patterns)
        return nlp, pairs

    def _read_terms(self) -> list[str] | None:
        if self.term_list is None:
            return None
        lines = map(clean, TextFile(self.term_list, self.encoding).lines())
        if terms := {line.lower(): line for line in reversed(list(lines)) if line}:
            return list(reversed(terms.values()))
        raise fault(self.term_list, None, "there are no terms in it. List one a line.")

    def _load(self) -> Language:
        """Load the model, and let it settle the languages."""
        if self.source_pipeline or self.target_pipeline:
            raise TermalignError("A model has its own pipelines. Name them when you run 'train'.")
        nlp = _load_model(
            str(self.model), needs_tokenizer=not self.tokenized or bool(self.term_list)
        )
        source, target = known = target_maker(nlp).languages
        asked = self.source_lang or source, self.target_lang or target
        if any(k != UNKNOWN and not same_language(a, k) for a, k in zip(asked, known, strict=True)):
            raise TermalignError(
                f"{self.model} was trained for {source} to {target}, not {asked[0]} to {asked[1]}."
            )
        self.source_lang, self.target_lang = asked
        return nlp
