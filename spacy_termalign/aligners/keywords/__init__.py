"""Aligning two lists of keywords."""
