"""Readers of running text in one language, one module a format."""
