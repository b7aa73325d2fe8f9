"""Turn translated text into a bilingual glossary, with word and term alignment for spaCy."""

from .alignment.views import Alignment, Link
from .components import factories as _factories  # noqa: F401
from .components.pipeline import blank, pair_docs, train
from .formats.pairs import Pairs
from .formats.reading import read
from .glossary.glossary import Glossary
from .glossary.records import Entry
from .models.parallel import set_threads
from .reporting import TermalignError

__all__ = [
    "Alignment",
    "Entry",
    "Glossary",
    "Link",
    "Pairs",
    "TermalignError",
    "blank",
    "pair_docs",
    "read",
    "set_threads",
    "train",
]
