"""Sentence alignment of whole documents."""
