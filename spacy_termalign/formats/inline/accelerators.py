"""The marks of keyboard accelerators: "_File", "&Open", "(~O)"."""

import re

_BRACKETED_KEY = re.compile(r" ?[(（][&_~][A-Za-z0-9][)）]")
_KEY = re.compile(r"(?<![&_~\\])[&_~](?=[^\W\d_])")
# Menu items and labels are short.
_LONGEST_LABEL = 120


def _without_key(text: str, other: str) -> str:
    marks = list(_KEY.finditer(text)) if len(text) <= _LONGEST_LABEL else []
    if len(marks) != 1:
        return text
    before, after = text[: marks[0].start()], text[marks[0].end() :]
    left, right = re.search(r"[^\s(\"']*$", before), re.match(r"[\w/=@]*(\.\w+)?", after)
    assert left and right
    is_name = f"{left[0]}{marks[0][0]}{right[0]}" in other and bool(left[0] or right[0].islower())
    is_acronym = marks[0][0] == "&" and left[0].isupper() and right[0].removesuffix("s").isupper()
    is_code = re.search(r"[/=@?_]|\.\w", left[0] + right[0])
    return text if is_name or is_acronym or is_code else before + after


def without_accelerator(text: str, other: str) -> str:
    """Remove a label's accelerator mark. `other` is the pair's other side, to tell names by."""
    return _without_key(_BRACKETED_KEY.sub("", text), other).replace("&&", "&")
