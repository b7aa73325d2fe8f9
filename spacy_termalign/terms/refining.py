"""What is done to the translations of English terms once an aligner has found them."""

from collections.abc import Callable

from ..corpus.corpus import Corpus
from ..lang.codes import is_english
from ..lang.compounds import Compounds
from .compound_links import split_compounds
from .links import TermLinks
from .noun_edges import end_at_nouns


def refine_translations(corpus: Corpus, k: int, compounds_of: Callable[[], Compounds]) -> None:
    """Those of side k. Both steps rely on tags, and on compounds that end in their head."""
    side = corpus.sides[k]
    if side.translations is not None and side.is_tagged and is_english(side.lang):
        links, compounds = TermLinks.of(corpus, k), compounds_of()
        if compounds.lexicon.capitalises_nouns:
            links = end_at_nouns(links)
        side.translations = split_compounds(links, compounds).translations
