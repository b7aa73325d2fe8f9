"""How the translation of a term is searched for. Importing this loads no compiled code."""

from dataclasses import dataclass
from typing import Literal

from ...settings import check_choice, check_range, refuse_idle

Decoder = Literal["lazy", "full", "local", "symmetric"]

# Past these, one pair's search would outgrow the decoder's bound on memory anyway.
_MOST_CONSTRAINTS, _WIDEST_WINDOW = 20, 8


@dataclass(frozen=True)
class Search:
    """The settings of the search for terms' translations, which `HmmAligner` documents."""

    decoder: Decoder = "lazy"
    max_constraints: int = 8
    jump_length: int = 2
    window: int = 3
    every_term: bool = False
    refine: bool = True

    def __post_init__(self) -> None:
        check_choice("decoder", self.decoder, Decoder)
        check_range("max_constraints", self.max_constraints, 0, _MOST_CONSTRAINTS)
        check_range("window", self.window, 1, _WIDEST_WINDOW)
        check_range("jump_length", self.jump_length, 0)
        if self.decoder != "local":
            refuse_idle(self, ["jump_length", "window", "every_term"], 'decoder="local"')
        if self.decoder == "symmetric":
            refuse_idle(self, ["max_constraints"], "another decoder")
