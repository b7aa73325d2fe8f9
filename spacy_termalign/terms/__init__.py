"""Finding and ranking the terms of one language."""
