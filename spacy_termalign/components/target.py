"""The component that makes a Doc of the translation."""

import weakref
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any, Self

import spacy
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import get_minor_version_range, is_package
from spacy.vocab import Vocab

from ..alignment.conversion import with_translation
from ..alignment.setting import unannotated
from ..alignment.storage import get_target, release_targets, set_target, store, stored
from ..alignment.views import get_alignment
from ..evaluation.scorers import score_alignment
from ..lang.codes import UNKNOWN, base_language, normal_tag, same_language
from ..lang.tokenizers import blank_language, installed_segmenter
from ..reporting import TermalignError, logger
from .base import Component, Learner, Stage
from .saving import Resource, save_without_paths

_TAGGER = "termalign_tagger"
# The pipeline of each component. As an attribute, it would be pickled along.
_owners: weakref.WeakKeyDictionary[Component, weakref.ref[Language]] = weakref.WeakKeyDictionary()


def load_pipeline(name: str | Path, lang: str) -> Language:
    """Load a user's own pipeline, which must be for the given language."""
    try:
        nlp = spacy.load(name)
    except OSError:
        raise TermalignError(
            f"Can't find the spaCy pipeline {str(name)!r}. Install it, or give its folder."
        ) from None
    if any(isinstance(component, TargetMaker) for _, component in nlp.pipeline):
        raise TermalignError(
            f"{str(name)!r} is a termalign model, not a pipeline that tags one language. Give it "
            "as --model, or load it with spacy.load."
        )
    if nlp.lang not in ("xx", "mul") and lang != UNKNOWN and not same_language(str(nlp.lang), lang):
        raise TermalignError(f"The pipeline {str(name)!r} is for {nlp.lang}, not for {lang}.")
    return nlp


def require_package(nlp: Language, name: str) -> None:
    """Add an installed pipeline to the requirements in `nlp.meta`, for `spacy package`.

    A pipeline that is only named is not saved, so it must be installed with the package.
    """
    listed = nlp.meta.get("requirements", [])
    if is_package(name) and not any(requirement.startswith(name) for requirement in listed):
        nlp.meta["requirements"] = [*listed, name + get_minor_version_range(version(name))]


def load_model(name: str, **options: Any) -> Language:
    """Load a pipeline that `train` saved."""
    try:
        nlp = spacy.load(name, **options)
    except TermalignError:
        raise
    except Exception as error:  # spaCy raises many kinds for a folder that is not whole
        reason = str(error).strip().partition("\n")[0]
        if not Path(name).exists():
            reason = "there is no such file, folder or package"
        raise TermalignError(f"{name}: can't load this model: {reason}") from None
    target_maker(nlp)
    return nlp


class TargetMaker(Component):
    """Turns the string in `Doc._.target` into a Doc. A Doc that is there keeps its tokens.

    >>> nlp = spacy.blank("en")
    >>> _ = nlp.add_pipe("termalign_target", config={"lang": "de"})
    >>> doc = nlp.make_doc("Open the tray.")
    >>> doc._.target = "Öffnen Sie das Fach."
    >>> nlp(doc)._.target[3]
    Fach

    lang: The translation's language. Any code works.
    pipeline: The name or folder of a spaCy pipeline to use in place of a blank one. A saved
        pipeline records the name of a package, and has a copy of a folder.
    source_lang: The Doc's own language, where `nlp.lang` does not say it in full, as for "pt-BR".
    tag_english: Whether an English translation without a pipeline gets the bundled tagger.
    """

    def __init__(
        self,
        nlp: Language,
        name: str,
        *,
        lang: str,
        pipeline: str | None,
        source_lang: str | None,
        tag_english: bool,
    ) -> None:
        super().__init__(name)
        self.languages = normal_tag(source_lang or nlp.vocab.lang), normal_tag(lang)
        self.pipeline = pipeline
        self._resource = Resource(pipeline, is_package=is_package(pipeline)) if pipeline else None
        self._is_tagged = tag_english and not pipeline and base_language(lang) == "en"
        self._segmenter = installed_segmenter(lang)
        self._tagger: bytes | None = None
        self._nlp: Language | None = None
        _owners[self] = weakref.ref(nlp)
        self._said_context = False

    @property
    def nlp(self) -> Language:
        """The translation's pipeline. Some take seconds to build, so that waits until needed."""
        if self._nlp is None:
            if self._resource:
                self._nlp = load_pipeline(self._resource.location, self.languages[1])
            else:
                self._nlp = blank_language(self.languages[1], self._segmenter)
            if self._is_tagged:
                tagger: Any = self._nlp.add_pipe(_TAGGER)
                if self._tagger:
                    tagger.from_bytes(self._tagger)
        return self._nlp

    @property
    def is_portable(self) -> bool:
        """Whether workers can be sent a copy: always. Asking loads a named pipeline first."""
        return not self.pipeline or bool(self.nlp)

    @property
    def resource(self) -> Resource | None:
        return self._resource

    def write_resource(self, folder: Path) -> None:
        save_without_paths(self.nlp)
        self.nlp.to_disk(folder)

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        super().from_disk(path)
        if self._resource and self._resource.is_folder:
            _ = self.nlp  # now, since the model's folder may be gone by its first use
        return self

    @contextmanager
    def memory_zone(self, mem: Any = None) -> Iterator[Any]:
        """Extend `Language.memory_zone`, which calls this, to the translation's pipeline."""
        try:
            with self.nlp.memory_zone(mem) as pool:
                yield pool
        finally:
            release_targets()

    def _tokenize(self, target: str | Doc) -> str | Doc:
        # spaCy's limit on length guards parsers, and a whole document may be longer.
        if isinstance(target, str) and not self.pipeline:
            return self.nlp.tokenizer(target)
        return adopt(self.nlp.vocab, target)

    def make_docs(self, targets: Iterable[str | Doc]) -> Iterator[Doc]:
        """Yield each translation as a Doc that has passed the target language's pipeline."""
        return self.nlp.pipe(self._tokenize(target) for target in targets)

    def annotate(self, docs: Sequence[Doc]) -> None:
        paired = with_translation(docs)
        if not (paired or self._said_context) and any(isinstance(x._context, str) for x in docs):
            self._said_context = True
            logger.warning(
                "With as_tuples=True, spaCy passes the second text by, so nothing is aligned. For "
                "pairs, use nlp.pipe(spacy_termalign.pair_docs(nlp, pairs))."
            )
        given = (get_target(doc) or stored(doc)["target_text"] for doc in paired)
        for doc, target in zip(paired, self.make_docs(given), strict=True):
            set_target(doc, target)
            store(doc, languages=list(self.languages))

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        """Prepare the examples for the aligners' scorers, and score a third-party aligner.

        `spacy evaluate` predicts on the source text alone, so such examples are predicted again
        with their references' translations. A third-party aligner needs no `score` method of its
        own.
        """
        examples = list(examples)
        bare = [
            example
            for example in examples
            if with_translation([example.reference]) and not with_translation([example.predicted])
        ]
        if self in _owners and (nlp := _owners[self]()):
            docs = nlp.pipe(unannotated(example.reference) for example in bare)
            for example, doc in zip(bare, docs, strict=True):
                example.predicted = doc
            is_own = not any(isinstance(component, Learner) for _, component in nlp.pipeline)
            if is_own and any(get_alignment(example.predicted) is not None for example in examples):
                return score_alignment(examples)
        return {}

    def get_state(self) -> dict[str, Any]:
        tagger: Any = self.nlp.get_pipe(_TAGGER) if self._is_tagged else None
        return {"segmenter": self._segmenter, "tagger": tagger and tagger.to_bytes()}

    def set_state(self, state: dict[str, Any]) -> None:
        self._segmenter, self._tagger, self._nlp = state["segmenter"], state["tagger"], None


def target_maker(nlp: Language) -> TargetMaker:
    """Return the pipeline's `TargetMaker`, or raise a `TermalignError` that says how to add it."""
    for _, component in nlp.pipeline:
        if isinstance(component, TargetMaker):
            return component
    stages = (name for name, component in nlp.pipeline if isinstance(component, Stage))
    place = f', before="{first}"' if (first := next(stages, None)) else ""
    raise TermalignError(
        "The pipeline can't read translations. Add this: "
        f'nlp.add_pipe("termalign_target", config={{"lang": ...}}{place})'
    )


def adopt(vocab: Vocab, text: str | Doc) -> str | Doc:
    """Copy a Doc into this Vocab if it has another, since a pipeline annotates only its own."""
    if isinstance(text, Doc) and text.vocab is not vocab:
        if text.has_annotation("MORPH"):
            # In a memory zone, `from_bytes` would leave analyses whose strings are freed.
            for morph in {str(token.morph) for token in text}:
                vocab.morphology.add(morph)
        return Doc(vocab).from_bytes(text.to_bytes())
    return text
