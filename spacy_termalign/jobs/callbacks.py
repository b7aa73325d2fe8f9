"""Callbacks for `[initialize]`, by which `spacy assemble` gives a pipeline that is ready to use."""

from collections.abc import Callable

from spacy.language import Language
from spacy.util import registry

from .corpus_reader import read_for
from .running import train

Callback = Callable[[Language], Language]


@registry.callbacks("termalign.Train.v1")  # type: ignore[untyped-decorator]
def make_training(path: str | None = None) -> Callback:
    """Train the termalign components on a file or folder of pairs. With none, leave them be."""

    def train_on_file(nlp: Language) -> Language:
        if path is not None:
            train(nlp, read_for(nlp, path))
        return nlp

    return train_on_file


@registry.callbacks("termalign.BundledTagger.v1")  # type: ignore[untyped-decorator]
def make_bundled_tagger(train: str | None = None) -> Callback:
    """Without training data, put the bundled tagger in the place of the morphologizer."""

    def replace(nlp: Language) -> Language:
        if not train and nlp.get_pipe_meta("morphologizer").factory == "morphologizer":
            nlp.replace_pipe("morphologizer", "termalign_tagger")
        return nlp

    return replace
