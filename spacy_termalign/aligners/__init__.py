"""The mathematics: arrays in and arrays out, with no spaCy and no files."""
