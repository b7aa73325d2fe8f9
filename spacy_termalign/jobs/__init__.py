"""Whole jobs, from input to result. Each is a short list of passes."""
