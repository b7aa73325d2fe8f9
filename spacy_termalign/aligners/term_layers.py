"""Terms may overlap, and an aligner's states may not. So terms are aligned in layers."""

import numpy as np

from ..numeric.arrays import Ints, Records
from ..numeric.kernel import kernel


@kernel
def assign_layers(terms: Records, n_source: int) -> Ints:
    """Give each term, longest first, the first layer in which it overlaps no other."""
    layers = np.zeros(len(terms), np.int32)
    taken = np.zeros((len(terms), n_source), np.bool_)
    longest = 0
    for term in terms:
        longest = max(longest, term["end"] - term["start"])
    for length in range(longest, 0, -1):
        for k in range(len(terms)):
            start, end = terms[k]["start"], terms[k]["end"]
            if end - start == length:
                # No term placed so far is shorter, so one that overlaps covers an end of this.
                while taken[layers[k], start] or taken[layers[k], end - 1]:
                    layers[k] += 1
                for i in range(start, end):
                    taken[layers[k], i] = True
    return layers


@kernel
def number_states(terms: Records, members: Records, n_source: int) -> Ints:
    """(I,) the state of each word: one for each term that is a member, and for each other word."""
    states = np.zeros(n_source, np.int32)
    for k in members:
        for i in range(terms[k]["start"] + 1, terms[k]["end"]):
            states[i] = -1  # it continues a term
    for i in range(1, n_source):
        states[i] += states[i - 1] + 1
    return states
