"""Glossaries, termbases, review decisions and a check's findings, as plain values."""
