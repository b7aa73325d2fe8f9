"""The reader for `[corpora]`, by which `spacy train` gets pairs and reference links."""

from collections.abc import Callable, Iterator
from pathlib import Path

from spacy.language import Language
from spacy.tokens import Doc, DocBin
from spacy.training import Example
from spacy.util import registry
from spacy.vocab import Vocab

from ..alignment.setting import set_alignment, unannotated
from ..alignment.storage import required_target, stored
from ..components.pipeline import pair_docs
from ..components.target import target_maker
from ..formats.files import fault
from ..formats.links import LinkRecord, read_links
from ..formats.pairs import Offsets, Pairs
from ..formats.reading import read
from ..lang.codes import UNKNOWN


def read_for(nlp: Language, path: str | Path) -> Pairs:
    """The pairs of a file in the pipeline's languages, as far as it names them."""
    source, target = (None if x == UNKNOWN else x for x in target_maker(nlp).languages)
    return read(path, source_lang=source, target_lang=target)


def _doc(vocab: Vocab, text: str, tokens: list[Offsets]) -> Doc:
    """Whatever stands between two tokens, other than one space, is a token of whitespace."""
    words: list[str] = []
    spaces: list[bool] = []
    for (_, previous), (start, end) in zip(
        [(0, 0), *tokens], [*tokens, (len(text),) * 2], strict=True
    ):
        gap = text[previous:start]
        if words and gap.startswith(" "):
            spaces[-1], gap = True, gap[1:]
        pieces = list(filter(None, (gap, text[start:end])))
        words, spaces = words + pieces, spaces + [False] * len(pieces)
    return Doc(vocab, words, spaces)


def _linked_doc(nlp: Language, path: Path, pair: LinkRecord) -> Doc:
    if not pair.texts or pair.lists_translations:
        raise fault(path, pair.line, "a reference needs its source and target beside its links.")
    pipelines = nlp, target_maker(nlp).nlp
    source, target = (
        _doc(own.vocab, text, pair.tokens[k]) if pair.tokens else own.make_doc(text)
        for k, (own, text) in enumerate(zip(pipelines, pair.texts, strict=True))
    )
    source._.target = target
    ours, theirs = ([token.i for token in doc if not token.is_space] for doc in (source, target))
    sure, possible = (
        [(ours[i], theirs[j]) for i, j in x or ()] for x in (pair.sure, pair.possible)
    )
    terms = [
        (term, other and target.char_span(*other, alignment_mode="expand"))
        for own, other in pair.terms or ()
        if own and (term := source.char_span(*own, alignment_mode="expand"))
    ]
    set_alignment(source, words=sure, possible=possible, terms=terms)
    return source


def _references(nlp: Language, path: Path, links: bool) -> Iterator[Doc]:
    if path.suffix == ".spacy":
        for doc in DocBin(store_user_data=True).from_disk(path).get_docs(nlp.vocab):
            if "target_text" not in stored(doc):
                required_target(doc)  # says what is missing
            yield doc
    elif links:
        yield from (_linked_doc(nlp, path, pair) for pair in read_links(path))
    else:
        yield from pair_docs(nlp, read_for(nlp, path))


def reference_docbin(nlp: Language, path: Path) -> bytes:
    """Convert a file of reference links with their text to a DocBin for `spacy evaluate`."""
    return DocBin(store_user_data=True, docs=_references(nlp, path, True)).to_bytes()


@registry.readers("termalign.Corpus.v1")  # type: ignore[untyped-decorator]
def make_reader(path: str | None, links: bool = False) -> Callable[[Language], Iterator[Example]]:
    """Make a reader of examples for `[corpora]`.

    path: Pairs in any format, or a DocBin. With None, there are no examples.
    links: Whether the file has reference links with their text, as `termalign evaluate` reads them.
    """

    def examples(nlp: Language) -> Iterator[Example]:
        for reference in _references(nlp, Path(path), links) if path else ():
            yield Example(unannotated(reference), reference)

    return examples
