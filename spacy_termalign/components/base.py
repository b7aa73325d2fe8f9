"""What the components share: batching, error handling, and versioned storage."""

import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, Generic, Protocol, Self, TypeVar

import srsly
from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import minibatch

from ..alignment.conversion import corpus_from_docs, in_partitions
from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from ..reporting import TermalignError
from .saving import Resource

FORMAT_VERSION = 2
_FILE_NAME = "data.msgpack"

GetExamples = Callable[[], Iterable[Example]]
Scorer = Callable[[Iterable[Example]], dict[str, Any]]


def _pack(state: dict[str, Any]) -> bytes:
    data = srsly.msgpack_dumps(state)
    envelope = {"format_version": FORMAT_VERSION, "crc32": zlib.crc32(data), "state": data}
    return bytes(srsly.msgpack_dumps(envelope))


class Component(Pipe):
    """Subclasses annotate a batch of Docs, and give and take their state as plain data."""

    def __init__(self, name: str) -> None:
        self.name = name

    def annotate(self, docs: Sequence[Doc]) -> None:
        """Set this component's annotations on a batch of Docs."""
        raise NotImplementedError

    def get_state(self) -> dict[str, Any]:
        """Return all that is to be saved, as plain values for msgpack."""
        return {}

    def set_state(self, state: dict[str, Any]) -> None:
        """Restore what `get_state` gave."""
        pass

    @property
    def resource(self) -> Resource | None:
        """The pipeline or encoder that this component loads, if any."""
        return None

    def write_resource(self, folder: Path) -> None:
        """Save a copy of `resource` in a new folder."""
        raise NotImplementedError

    def __call__(self, doc: Doc) -> Doc:
        self.annotate([doc])
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 256) -> Iterator[Doc]:
        """Annotate Docs in batches, and pass any error to spaCy's error handler."""
        for docs in minibatch(stream, batch_size):
            try:
                self.annotate(docs)
            except Exception as error:
                self.get_error_handler()(self.name, self, docs, error)
            else:
                yield from docs

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """Serialize the state, with the format's version and a checksum."""
        state = self.get_state()
        if self.resource and self.resource.is_folder:
            state = {**state, "resource": self.resource.to_dict(self.write_resource)}
        return _pack(state)

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        """Load what `to_bytes` gave. Raise `TermalignError` if it is damaged or too new."""
        return self._load(data, f"The saved component {self.name!r}")

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        """Write the state to a file in the folder `path`, beside any copy of `resource`."""
        Path(path).mkdir(parents=True, exist_ok=True)
        (Path(path) / _FILE_NAME).write_bytes(_pack(self.get_state()))
        if self.resource:
            self.resource.to_disk(Path(path), self.write_resource)

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        """Load the state from the folder `path`, with the checks of `from_bytes`."""
        file = Path(path) / _FILE_NAME
        if self.resource:
            self.resource.from_disk(Path(path))
        return self._load(file.read_bytes(), str(file))

    def _load(self, data: bytes, origin: str) -> Self:
        try:
            envelope = srsly.msgpack_loads(data)
            if envelope["format_version"] > FORMAT_VERSION:
                raise TermalignError(
                    f"{origin} has format version {envelope['format_version']}, and this release "
                    f"reads up to {FORMAT_VERSION}. Upgrade spacy-termalign."
                )
            if zlib.crc32(envelope["state"]) != envelope["crc32"]:
                raise ValueError("wrong checksum")
            self.set_state(state := srsly.msgpack_loads(envelope["state"]))
            if self.resource and "resource" in state:
                self.resource.from_dict(state["resource"])
        except TermalignError:
            raise
        except (ValueError, KeyError, TypeError) as error:
            raise TermalignError(f"{origin} is damaged. Train or copy the model again.") from error
        return self


class Stage(Component):
    """A component that works on a `Corpus`, so that a large text can pass it without Docs."""

    # Whether `fit` reads the terms, and whether word links depend on more than the tokens.
    learns_from_terms = False
    needs_docs = False
    # Stages for whole documents or keyword lists make no word links.
    is_for_segments = True
    # Whether it can learn only from a text that is all in one partition.
    needs_whole_text = False
    # Whether `fit` reads what earlier stages have added to the partitions.
    learns_from_layers = True
    can_resume = True
    changes_words = False  # whether `apply` gives tokens other tags or lemmas
    activity = "Aligning"  # for a display of progress

    def read_files(self, languages: tuple[str, str]) -> None:
        """Read what the settings name, which a cluster's workers may not be able to see."""

    def expect_terms(self) -> None:
        """Start whatever can be prepared for translating terms while the text is analysed."""

    def convert(self, docs: Sequence[Doc]) -> Corpus:
        """Return what `fit` reads of some Docs."""
        return corpus_from_docs(docs)

    def initialize(
        self, get_examples: GetExamples | None = None, *, nlp: Language | None = None
    ) -> None:
        """Train on the examples' reference Docs, if there are any."""
        if docs := example_docs(get_examples, nlp, self.name):
            self.fit(in_partitions(docs, self.convert))

    def fit(self, corpus: PartitionedCorpus) -> None:
        """Learn from a whole text, forgetting what was learnt before."""

    def resume(self, corpus: PartitionedCorpus) -> None:
        """Add another text to what was learnt. By default the stage stays as it is."""

    def apply(self, corpus: Corpus) -> None:
        """Add this stage's layer to a partition, or to a batch of Docs."""
        raise NotImplementedError


class Saved(Protocol):
    def to_dict(self) -> dict[str, Any]: ...


Model = TypeVar("Model", bound=Saved)


class Learner(Stage, Generic[Model]):
    """A stage whose state is one trained model."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._model: Model | None = None

    def load_model(self, data: dict[str, Any]) -> Model:
        """Rebuild the model from what its `to_dict` gave."""
        raise NotImplementedError

    @property
    def is_trained(self) -> bool:
        """Whether a model has been trained or loaded."""
        return self._model is not None

    @property
    def trained(self) -> Model:
        """The model. Without one, this raises a `TermalignError` that says how to train it."""
        if self._model is None:
            raise TermalignError(
                f"{self.name!r} is not trained. Call spacy_termalign.train(nlp, pairs) first. Or "
                "align words untrained, with the HMM and an encoder: blank(..., encoder=NAME)."
            )
        return self._model

    def get_state(self) -> dict[str, Any]:
        return {"model": self._model and self._model.to_dict()}

    def set_state(self, state: dict[str, Any]) -> None:
        self._model = self.load_model(state["model"]) if state["model"] else None


def example_docs(get_examples: GetExamples | None, nlp: Language | None, name: str) -> list[Doc]:
    """The examples' Docs, as the components before the named one leave them."""
    docs: Iterable[Doc] = (e.reference.copy() for e in (get_examples() if get_examples else ()))
    # Given no examples, spaCy makes up this one.
    docs = [doc for doc in docs if [token.text for token in doc] != ["x", "y", "z"]]
    if docs and nlp is not None and name in nlp.pipe_names:
        docs = nlp.pipe(docs, disable=nlp.pipe_names[nlp.pipe_names.index(name) :])
    return list(docs)
