"""Aligners that a user or another package has registered as spaCy factories."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..reporting import TermalignError
from ..settings import explaining_config
from .base import Component

# In `nlp.meta`, so that it is saved: whether each aligner that we know of has been trained.
_META_KEY = "termalign_own_aligners"


def factory_of(nlp: Language, aligner: str, bundled: Iterable[str]) -> str:
    """Return the name of an aligner's factory. "x" also finds one named "termalign_x"."""
    for name in (aligner, f"termalign_{aligner}"):
        if nlp.has_factory(name):
            return name
    names = ", ".join(f'"{name}"' for name in bundled)
    raise TermalignError(
        f"The aligner must be one of {names}, or a registered spaCy factory, not {aligner!r}."
    )


def add_own_aligner(nlp: Language, factory: str, config: dict[str, Any]) -> None:
    with explaining_config(factory):
        nlp.add_pipe(factory, config=config)
    nlp.meta[_META_KEY] = {factory: False}


def own_aligners(nlp: Language) -> dict[str, Any]:
    """Return the third-party aligners by name.

    An aligner is a component that `blank` added as one, or that assigns `doc._.alignment`.
    """
    return {
        name: component
        for name, component in nlp.pipeline
        if not isinstance(component, Component)
        and (
            name in nlp.meta.get(_META_KEY, ())
            or "doc._.alignment" in nlp.get_pipe_meta(name).assigns
        )
    }


def trainable_aligners(nlp: Language) -> dict[str, Any]:
    """Return the third-party aligners that have an `initialize` method, by name."""
    return {name: x for name, x in own_aligners(nlp).items() if hasattr(x, "initialize")}


def are_trained(nlp: Language) -> set[bool]:
    """Return the set of the third-party aligners' states: True for trained, False for not.

    One that we did not add is taken to be ready, unless its `is_trained` says otherwise.
    """
    noted = nlp.meta.get(_META_KEY, {})
    return {
        bool(getattr(component, "is_trained", noted.get(name, True)))
        for name, component in trainable_aligners(nlp).items()
    }


def train_own_aligner(nlp: Language, name: str, get_docs: Callable[[], Iterable[Doc]]) -> None:
    """Train a third-party aligner through its `initialize`, and note that in `nlp.meta`.

    get_docs: Gives the pairs anew, as Docs that have passed no component.
    """

    def get_examples() -> Iterator[Example]:
        later = nlp.pipe_names[nlp.pipe_names.index(name) :]
        return (Example(doc, doc) for doc in nlp.pipe(get_docs(), disable=later))

    trainable_aligners(nlp)[name].initialize(get_examples, nlp=nlp)
    nlp.meta[_META_KEY] = {**nlp.meta.get(_META_KEY, {}), name: True}
