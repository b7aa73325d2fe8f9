"""Limits on input, each far above what real files bring. docs/formats.md states them."""

# Characters in one side of a pair.
LONGEST_SEGMENT = 100_000
# Inline elements within each other.
DEEPEST_NESTING = 100
# Text packs to a tenth or so, and repetitive XML to a fiftieth. Small files may do as they like.
_MOST_RATIO, _FREE_BYTES = 200, 64_000_000
UNPACKS_TOO_FAR = f"it unpacks to over {_MOST_RATIO} times its size, which no real text does."


def most_unpacked(packed_bytes: int) -> int:
    return max(_FREE_BYTES, _MOST_RATIO * packed_bytes)
