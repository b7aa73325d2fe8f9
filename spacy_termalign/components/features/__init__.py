"""The features, and the component that gathers their evidence for the aligners."""

from . import cognates, dictionary, domains, encoder, grammar, prior  # noqa: F401
