"""Carrying spans and tags over to the translation, through the links of an aligned pair."""
