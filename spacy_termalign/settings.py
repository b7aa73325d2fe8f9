"""Checks on the settings of components, so that none is out of range or without effect."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, get_args

from thinc.api import ConfigValidationError

from .reporting import TermalignError


def check_choice(name: str, value: object, choices: Any) -> None:
    """Raise an error that names the setting, unless its value is one of a Literal type's."""
    if value not in get_args(choices):
        listing = ", ".join(f'"{choice}"' for choice in get_args(choices))
        raise TermalignError(f"{name} must be one of {listing}, not {value!r}.")


def check_range(name: str, value: float, least: float, most: float | None = None) -> None:
    """Raise an error that names the setting, unless it is from `least` to `most`."""
    if not least <= value <= (value if most is None else most):
        wanted = f"{least} or more" if most is None else f"from {least} to {most}"
        raise TermalignError(f"{name} must be {wanted}, not {value}.")


def check_fraction(name: str, value: float) -> None:
    """Raise an error that names the setting, unless it lies strictly between 0 and 1."""
    if not 0 < value < 1:
        raise TermalignError(f"{name} must lie between 0 and 1, not {value}.")


def reject_unused_settings(settings: object, names: Iterable[str], needed: str) -> None:
    """Raise an error if fields of a dataclass that have no effect were given other values.

    needed: What would give them an effect, for the message.
    """
    for name in names:
        if getattr(settings, name) != getattr(type(settings), name):
            raise TermalignError(f"{name} has no effect here. It needs {needed}.")


def check_names(owner: str, given: Iterable[str], known: Iterable[str]) -> None:
    """Raise an error if a component or feature was given a setting that it does not have."""
    if unknown := sorted(set(given) - set(known)):
        raise TermalignError(f"{owner} has no setting {unknown[0]!r}. It has {', '.join(known)}.")


@contextmanager
def explaining_config(owner: str) -> Iterator[None]:
    """Turn spaCy's report on a setting of the wrong type into one line."""
    try:
        yield
    except ConfigValidationError as error:
        if not error.errors:
            raise
        problem = re.sub(
            r"at root: |<class |>|typing\.Literal", "", next(iter(error.errors))["msg"]
        )
        raise TermalignError(f"A setting of {owner} can't be used: {problem}.") from None
