"""A parallel text as token ids, cut into partitions."""
