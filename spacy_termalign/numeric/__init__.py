"""Arrays, counts and compiled loops, with no knowledge of language."""
