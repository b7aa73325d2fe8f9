"""The settings that bring each method as near to its paper as it goes. See docs/method.md."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..reporting import TermalignError

_WHOLE_WORDS: dict[str, Any] = {"features.stems": []}
_PLAIN_WORDS = {**_WHOLE_WORDS, "cognates": False}
PAPERS: dict[str, dict[str, Any]] = {
    "hmm": {**_PLAIN_WORDS, "hmm.transitions": "gaussian", "hmm.refine": False},
    "flow": {**_PLAIN_WORDS, "flow.distortion": False, "flow.growth": 1.0, "flow.refine": False},
    # Cognates are a part of this paper.
    "hybrid": {**_WHOLE_WORDS, "hybrid.refine": False},
    "clause_aligner": {
        "clause_aligner.link_weight": 0.0,
        "clause_aligner.least_meetings": 1,
        "clause_aligner.heavy_tails": False,
    },
    "keyword_aligner": {**_PLAIN_WORDS, "keyword_aligner.decoder": "posterior"},
}


def with_papers(settings: Mapping[str, Any], methods: Iterable[str]) -> dict[str, Any]:
    """Expand the setting "paper" into these methods' settings. The user's own take priority."""
    own = dict(settings)
    if not isinstance(is_asked := own.pop("paper", False), bool):
        raise TermalignError(f"paper must be true or false, not {is_asked!r}.")
    listed = (PAPERS.get(method, {}).items() for method in methods if is_asked)
    switched_on = {name.partition(".")[0] for name in own if "." in name}
    return {name: x for items in listed for name, x in items if name not in switched_on} | own
