"""What every word aligner is built from: a table of link counts, and ways to fill and read it."""
