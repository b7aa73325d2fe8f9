"""TMX, XLIFF and TBX."""
