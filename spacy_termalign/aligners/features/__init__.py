"""Evidence about word pairs that does not come from their co-occurrence."""
