"""Reading the values of options."""

import json
from pathlib import Path
from typing import Any

from ..components.building import with_encoder
from ..components.encoder.loading import require_extra
from ..reporting import TermalignError


def split_columns(columns: str | None) -> list[str] | None:
    return None if columns is None else columns.split(",")


def _parse_setting(text: str) -> tuple[str, Any]:
    """A value is JSON, or else a string. A name alone switches a feature on."""
    name, has_value, value = text.partition("=")
    try:
        return name.strip(), json.loads(value) if has_value else True
    except ValueError:
        return name.strip(), value


def parse_settings(
    given: list[str] | None, encoder: str | None, dictionaries: list[Path] | None = None
) -> dict[str, Any]:
    """Return the settings that --set, --encoder and --dictionary give, by their dotted names."""
    settings = with_encoder(dict(map(_parse_setting, given or ())), encoder)
    if "encoder.name" in settings:
        require_extra()
    if dictionaries:
        if "dictionary.path" in settings:
            raise TermalignError("Give either --dictionary or --set dictionary.path, not both.")
        settings["dictionary.path"] = list(map(str, dictionaries))
    return settings
