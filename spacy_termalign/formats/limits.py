"""Limits on input, each far above what real files bring. docs/formats.md states them."""

import json
from typing import Any

# Characters in one side of a pair.
LONGEST_SEGMENT = 100_000
# Inline elements, message branches, JSON objects or archives within each other.
DEEPEST_NESTING = 100
# Text packs to a tenth or so, and repetitive XML to a fiftieth. Any file may unpack to 64 MB.
_MOST_RATIO, _FREE_BYTES = 200, 64_000_000
UNPACKS_TOO_FAR = f"it unpacks to over {_MOST_RATIO} times its size, which no real text does."


class NestingError(ValueError):
    def __init__(self, what: str) -> None:
        super().__init__(f"{what} are nested over {DEEPEST_NESTING} deep.")


def parse_json(text: str) -> Any:
    """Parse a user's JSON. Raise `NestingError` if it is too deep to pickle, copy or write."""
    try:
        value = json.loads(text, strict=False)  # a raw control character does no harm
    except RecursionError:
        raise NestingError("arrays or objects") from None
    if text.count("[") + text.count("{") > DEEPEST_NESTING:
        level = [value] if isinstance(value, dict | list) else []
        for _ in range(DEEPEST_NESTING):
            members = (x.values() if isinstance(x, dict) else x for x in level)
            level = [x for own in members for x in own if isinstance(x, dict | list)]
        if level:
            raise NestingError("arrays or objects")
    return value


class Allowance:
    """How far a file on disk may unpack, together with all that is packed within it."""

    def __init__(self, packed_bytes: int) -> None:
        self.left = max(_FREE_BYTES, _MOST_RATIO * packed_bytes)
        self._claims: dict[object, int] = {}

    def claim(self, part: object, size: int) -> bool:
        """Whether there is room for it. A part that is read again counts once."""
        if (more := size - self._claims.get(part, 0)) > 0:
            self._claims[part], self.left = size, self.left - more
        return self.left >= 0
