"""What a pipeline's `meta.json` says, which `spacy package` makes a package of."""

from importlib.metadata import version

from spacy.language import Language
from spacy.util import get_minor_version_range, is_package


def require_package(nlp: Language, name: str) -> None:
    """A pipeline that is only named is not saved, so it must be installed with the package."""
    listed = nlp.meta.get("requirements", [])
    if is_package(name) and not any(requirement.startswith(name) for requirement in listed):
        nlp.meta["requirements"] = [*listed, name + get_minor_version_range(version(name))]


def describe_as_ours(nlp: Language, languages: tuple[str, str]) -> None:
    """For one that is built on somebody's pipeline, whose licence and sources still hold."""
    base = f"{nlp.meta['lang']}_{nlp.meta['name']} {nlp.meta['version']}"
    description = f"Aligns {languages[0]} with {languages[1]}. Built on {base}."
    nlp.meta.update(name="pipeline", version="0.0.0", description=description)
    nlp.meta.update(author="", email="", url="")
    for key in ("performance", "speed"):
        nlp.meta.pop(key, None)
