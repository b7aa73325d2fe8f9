"""From files and a few choices to pairs, and a pipeline that fits them."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language

from ..components.building import blank, change_encoder, term_finder
from ..components.clauses import ClauseAligner, ClauseFinder
from ..components.pipeline import is_untrained
from ..components.target import load_model, target_maker
from ..components.term_side import describe_side
from ..execution.workers import start_workers
from ..formats.many_languages import ManyLanguages
from ..formats.pairs import MarkedPair, OtherLanguageError, Pairs
from ..formats.reading import files_to_read, read
from ..formats.tagged import TaggedInput
from ..formats.termbases.decisions import read_decisions
from ..formats.termbases.reading import read_terms
from ..formats.text.decoding import TextFile
from ..lang.codes import UNKNOWN, is_english, same_language
from ..reporting import TermalignError, counted, logger, progress
from ..terms.patterns import Patterns
from .dictionary import aligns_words
from .documents import DocumentPairs
from .outputs import for_language

_LARGE_BYTES = 1_000_000


def read_patterns(path: Path | None) -> str | None:
    """Return the text of a pattern file, once it is known to parse, or None without a path."""
    # Parsed here, where a mistake can be reported with the file's name.
    return Patterns(TextFile(path).text, str(path)).text if path else None


def skipped_note(pairs: Pairs) -> str:
    """Return the end of a log line that says how many pairs were skipped, and why."""
    return "".join(f"; skipped {n:,} with {reason}" for reason, n in pairs.skipped.items())


def report_pairs(pairs: Pairs) -> None:
    """Log how many pairs were read and skipped, and in which languages."""
    languages = f" ({pairs.source_lang} to {pairs.target_lang})".replace(" (und to und)", "")
    logger.info(f"Read {counted(len(pairs), 'pair')}{languages}{skipped_note(pairs)}.")


def require_languages(languages: tuple[str, str]) -> None:
    """Raise `TermalignError` if either language is unknown."""
    if UNKNOWN in languages:
        raise TermalignError(
            "The input doesn't say which languages it has. Name them, as in: -s en -t de"
        )


def _without_tokenizer(folder: Path) -> dict[str, Any]:
    """Options that skip building the tokenizer, which takes as long as aligning 5,000 pairs."""
    try:
        names = spacy.util.load_meta(folder / "meta.json")["pipeline"]
    except (OSError, ValueError, KeyError):
        return {}  # a package, or a fault that loading reports
    if not all(name.startswith("termalign_") for name in names):
        return {}  # somebody else's component may need it
    stand_in = {"@tokenizers": "termalign.ScriptTokenizer.v1", "segmenter": ""}
    return {"exclude": ["tokenizer"], "config": {"nlp.tokenizer": stand_in}}


def _reviewed_side(reviews: Sequence[Path], languages: tuple[str, str]) -> str:
    if any(map(is_english, languages)):
        return "auto"
    paths = (for_language(path, languages[1]) for path in reviews)
    sides = {decision.side for path in paths for decision in read_decisions(path, languages)}
    return sides.pop() if len(sides) == 1 else "auto"


def setting_files(settings: Mapping[str, Any]) -> list[Path]:
    """Return the existing files and folders that the settings' values name."""
    values = chain(*(value if isinstance(value, list) else [value] for value in settings.values()))
    # `Path.exists` raises an error for a long pattern.
    return [Path(v) for v in values if isinstance(v, str) and os.path.exists(v)]  # noqa: PTH110


@dataclass(kw_only=True)
class Job:
    """What to read, and how to build or load the pipeline for it.

    documents: Whether the inputs are a document and its translation.
    model: A saved pipeline. The other fields are arguments of `read` and `blank`, or their files.
    """

    inputs: list[Path]
    source_lang: str | None = None
    target_lang: str | None = None
    columns: list[str] | None = None
    encoding: str | None = None
    documents: bool = False
    tokenized: bool = False
    model: str | None = None
    aligner: str | None = None
    clauses: bool = False
    settings: Mapping[str, Any] = field(default_factory=dict)
    source_pipeline: str | None = None
    target_pipeline: str | None = None
    term_list: Path | None = None
    pattern_file: Path | None = None
    term_side: str | None = None

    @property
    def has_many_targets(self) -> bool:
        """Whether the target language is "all", or a list with commas."""
        return self.target_lang is not None and (
            self.target_lang.lower() == "all" or "," in self.target_lang
        )

    @property
    def files(self) -> list[Path | None]:
        """The inputs, and the other files that the options name. An absent one is None."""
        return [*self.inputs, self.term_list, self.pattern_file, *setting_files(self.settings)]

    def _settings_of(self, *owners: str) -> dict[str, Any]:
        """Return the settings of these components, or by default of the word-aligning pipeline."""
        settings = self.settings
        if owners:
            return {name: x for name, x in settings.items() if name.partition(".")[0] in owners}
        others = self._settings_of("sentence_aligner") if self.documents else {}
        return {name: value for name, value in settings.items() if name not in others}

    def _read_pairs(
        self, verbatim: bool, located: bool, need_languages: bool, model: Language | None = None
    ) -> Pairs:
        source_lang, target_lang = languages = self.source_lang, self.target_lang
        if not self.documents:
            return read(
                *self.inputs,
                source_lang=source_lang,
                target_lang=target_lang,
                encoding=self.encoding,
                columns=self.columns,
                verbatim=verbatim,
                located=located,
            )
        if self.columns:
            raise TermalignError("--columns is for tables, not for --documents.")
        documents = DocumentPairs.read(self.inputs, languages, self.encoding)
        if need_languages:
            require_languages(documents.languages)
        if self._settings_of().get("hybrid.pieces", "pair") != "pair":
            if self._settings_of("sentence_aligner"):
                raise TermalignError("With hybrid.pieces, no sentences are aligned first.")
            return documents.whole()
        # Without a name, the encoder's settings are for the one that a model has.
        owners = ["encoder"] * ("encoder.name" in self._settings_of())
        lent = {name: x for name, x in self.settings.items() if name == "dictionary.path"}
        settings = self._settings_of("sentence_aligner", *owners) | lent
        return documents.sentences(
            settings, model if model and aligns_words(model) else None, located=located
        )

    def _checked_patterns(self) -> str | None:
        if self.term_list and self.pattern_file:
            raise TermalignError("Give either --terms or --patterns, not both.")
        if self.aligner == "keywords":
            raise TermalignError("For lists of keywords, use 'termalign keywords'.")
        return read_patterns(self.pattern_file)

    def _blank(self, source_lang: str, target_lang: str, **options: Any) -> Language:
        return blank(
            source_lang,
            target_lang,
            source_pipeline=self.source_pipeline,
            target_pipeline=self.target_pipeline,
            aligner=self.aligner or "hmm",
            clauses=self.clauses,
            settings=self._settings_of(),
            **options,
        )

    def describe_side(self, nlp: Language) -> None:
        """Log on which side terms are found, and how, unless that is the English one."""
        languages, side = target_maker(nlp).languages, term_finder(nlp).side
        if UNKNOWN not in languages and not is_english(languages[side == "target"]):
            pipelines = self.source_pipeline, self.target_pipeline
            logger.info(describe_side(languages, pipelines, side))

    def prepare_many(
        self, *, located: bool = False
    ) -> tuple[Callable[[str, str], Language], ManyLanguages]:
        """Return a builder of each language pair's pipeline, and a text with several targets."""
        for_one = {
            "--model": self.model,
            "--target-pipeline": self.target_pipeline,
            "--documents": self.documents,
            "--columns": self.columns,
            f"--term-side {self.term_side}": self.term_side not in (None, "source"),
        }
        for option in filter(for_one.get, for_one):
            raise TermalignError(f"{option} is for one target language, and -t names several.")
        patterns, names = self._checked_patterns(), str(self.target_lang).split(",")
        targets = [name.strip() for name in names if name.strip()] if names[1:] else None
        with progress("Reading", None):
            text = ManyLanguages(
                self.inputs, self.source_lang, targets, self.encoding, located=located
            )
        terms = (
            self.source_terms(self.term_list, text.source_lang, text.target_langs)
            if self.term_list
            else None
        )
        return partial(self._blank, terms=terms, patterns=patterns, term_side="source"), text

    def source_terms(self, path: Path, source: str, targets: Sequence[str]) -> list[str]:
        """Read the source terms of a list, or of a termbase with any of the target languages."""
        *others, last = targets
        for lang in others:
            with suppress(OtherLanguageError):
                return read_terms(path, (source, lang), self.encoding)
        return read_terms(path, (source, last), self.encoding)

    def prepare(
        self,
        *,
        verbatim: bool = False,
        located: bool = False,
        need_languages: bool = True,
        finds_terms: bool = True,
        reviews: Sequence[Path] = (),
    ) -> tuple[Language, Pairs]:
        """Read the pairs, and return them after the pipeline that was built or loaded for them.

        verbatim, located: As for `read`.
        need_languages: Whether to refuse an input whose languages are unknown.
        finds_terms: Whether to log how terms will be found.
        reviews: Files of decisions, whose terms must be found on the same side again.
        """
        self._check_one_target()
        patterns = self._checked_patterns()
        nlp = self.load_model() if self.model else None
        if sum(path.stat().st_size for path in self.inputs if path.is_file()) > _LARGE_BYTES:
            start_workers()  # they get ready while the text is read
        with progress("Reading", None):
            pairs = self._read_pairs(verbatim, located, need_languages, nlp)
        languages = pairs.source_lang, pairs.target_lang
        if need_languages:
            require_languages(languages)
        report_pairs(pairs)
        terms = read_terms(self.term_list, languages, self.encoding) if self.term_list else None
        has_say = terms or not any(map(is_english, languages))
        is_marked = has_say and any(isinstance(pair, MarkedPair) for pair in pairs)
        if terms and is_marked:
            raise TermalignError("The input marks its own terms, so --terms would have no effect.")
        if nlp is None:
            side = self.term_side or (
                None if is_marked or terms else _reviewed_side(reviews, languages)
            )
            nlp = self._blank(*languages, terms=terms, patterns=patterns, term_side=side)
            if finds_terms and not (terms or is_marked):
                self.describe_side(nlp)
        elif terms or patterns:
            finder = term_finder(nlp)
            finder.side = "source" if terms else finder.side
            finder.initialize(nlp=nlp, terms=terms, patterns=patterns)
        return nlp, pairs

    def prepare_tagged(self) -> tuple[Language, TaggedInput]:
        """Return the pipeline and the input as `prepare` does, but keep the inline tags."""
        self._check_one_target()
        self._checked_patterns()
        nlp = self.load_model() if self.model else None
        languages = self.source_lang, self.target_lang
        with progress("Reading", None):
            given = TaggedInput(*files_to_read(self.inputs, languages, self.encoding, self.columns))
        require_languages(given.languages)
        return nlp or self._blank(*given.languages), given

    def _check_one_target(self) -> None:
        if self.has_many_targets:
            raise TermalignError("Only 'extract' and 'check' take several target languages.")

    def load_model(self) -> Language:
        """Load the model, check it against the options, and take any missing language from it."""
        encoder = self._settings_of("encoder")
        has_settings = self._settings_of().keys() - encoder.keys()
        choices = self.source_pipeline, self.target_pipeline, self.aligner, self.term_side
        if any(choices) or has_settings:
            raise TermalignError(
                "A model has its own pipelines, aligner, side, dictionary and settings. Name "
                "them when you run 'train'."
            )
        name, needs_tokenizer = str(self.model), not self.tokenized or bool(self.term_list)
        nlp = load_model(name, **({} if needs_tokenizer else _without_tokenizer(Path(name))))
        if is_untrained(nlp):
            raise TermalignError(
                f"{self.model} is not trained. Make a model with 'termalign train'."
            )
        if encoder:
            change_encoder(nlp, encoder)
        for part, component in nlp.pipeline:
            if isinstance(component, ClauseFinder | ClauseAligner) and not self.clauses:
                nlp.remove_pipe(part)
        if self.clauses and not any(isinstance(c, ClauseAligner) for _, c in nlp.pipeline):
            raise TermalignError(f"{self.model} can't align clauses. Train it with --clauses.")
        source, target = known = target_maker(nlp).languages
        asked = self.source_lang or source, self.target_lang or target
        if any(k != UNKNOWN and not same_language(a, k) for a, k in zip(asked, known, strict=True)):
            raise TermalignError(
                f"{self.model} was trained for {source} to {target}, not {asked[0]} to {asked[1]}."
            )
        self.source_lang, self.target_lang = asked
        return nlp
