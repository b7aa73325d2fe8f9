"""ICU messages with `plural`, `select` or `selectordinal`, and Java's with `choice`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..limits import DEEPEST_NESTING, NestingError
from .placeholders import GAP

_START = r"\{\s*+(?P<name>[\w.]++)\s*+,\s*+(?P<kind>plural|select|selectordinal)\s*+,"
OPENING = re.compile(rf"{_START}\s*+(?:offset:\s*+\d++)?")
SELECTOR = re.compile(r"\s*+(=?[\w.-]++)\s*+\{")
_CLOSING = re.compile(r"\s*+\}")
_TOKEN = re.compile(rf"{OPENING.pattern}|'[{{}}#]'|\{{[^{{}}]*+\}}|[^{{}}#']++|.", re.DOTALL)
_CHOICE = re.compile(r"\{(\w++), *+choice *+,((?:[^{}]++|\{[^{}]*+\})*+)\}")
# Each case repeats the text around it. A message with more is read as one, with gaps between.
_MOST_CASES = 24

Case = dict[str, str]  # a selector for each argument


@dataclass
class _Choice:
    name: str
    has_number: bool  # which "#" stands for
    branches: dict[str, "Message"] = field(default_factory=dict)


Message = list[str | _Choice]


def _choice_as_select(match: re.Match[str]) -> str:
    branches = (re.split("[#<≤]", branch, maxsplit=1)[-1] for branch in match[2].split("|"))
    cases = "".join(f"{n} {{{text}}}" for n, text in enumerate(branches))
    return f"{{{match[1]}, select, {cases}}}"


def _parse(text: str) -> Message:
    """A message that was cut into sentences may end before its braces are closed."""
    text = _CHOICE.sub(_choice_as_select, text)
    message: Message = []
    current, place = message, 0
    enclosing: list[tuple[_Choice, Message]] = []
    while token := _TOKEN.match(text, place):
        place = token.end()
        if token["name"]:
            if len(enclosing) == DEEPEST_NESTING:
                raise NestingError("a message's branches")
            has_number = token["kind"] != "select" or bool(
                enclosing and enclosing[-1][0].has_number
            )
            current.append(choice := _Choice(token["name"], has_number))
            enclosing.append((choice, current))
        elif not (token[0] == "}" and enclosing):
            is_number = token[0] == "#" and enclosing and enclosing[-1][0].has_number
            current.append(GAP if is_number else token[0])
            continue
        if selector := SELECTOR.match(text, place):
            current, place = enclosing[-1][0].branches.setdefault(selector[1], []), selector.end()
        else:
            closing = _CLOSING.match(text, place)
            current, place = enclosing.pop()[1], closing.end() if closing else place
    return message


def _cases(message: Message, outer: Case) -> Iterator[Case]:
    """Enough cases to reach every branch."""
    for choice in (part for part in message if isinstance(part, _Choice)):
        for selector, branch in choice.branches.items():
            yield (case := outer | {choice.name: selector})
            yield from _cases(branch, case)


def _text(message: Message, case: Case | None) -> str:
    """Without a case, the text of all branches."""
    pieces = []
    for part in message:
        if isinstance(part, str):
            pieces.append(part)
        elif case is None:
            pieces.append(f" {GAP} ".join(_text(branch, None) for branch in part.branches.values()))
        elif part.branches:
            selector = case.get(part.name, "other")
            # Languages differ in their plural forms, and translators in how they select them.
            like = {"one": "=1", "=1": "one", "=0": "zero", "zero": "=0"}.get(selector, "other")
            known = (x for x in (selector, like, "other") if x in part.branches)
            pieces.append(_text(part.branches[next(known, next(reversed(part.branches)))], case))
    return "".join(pieces)


def in_each_case(source: str, target: str) -> list[tuple[str, str]]:
    """The distinct pairs of whole messages that a user of the program could see."""
    if not any("{" in x and (OPENING.search(x) or _CHOICE.search(x)) for x in (source, target)):
        return [(source, target)]
    one, other = _parse(source), _parse(target)
    cases = {tuple(case.items()): case for side in (one, other) for case in _cases(side, {})}
    if not 0 < len(cases) <= _MOST_CASES:
        return [(_text(one, None), _text(other, None))]
    return list(dict.fromkeys((_text(one, case), _text(other, case)) for case in cases.values()))
