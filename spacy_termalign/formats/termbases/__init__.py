"""Lists of terms and dictionaries, and the decisions of a review."""
