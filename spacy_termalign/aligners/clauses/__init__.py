"""Finding clauses, and aligning them."""
