"""Scoring links, terms and glossaries against a reference."""
