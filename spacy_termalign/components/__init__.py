"""The spaCy components. They are thin: Docs in, arrays to a model, links back onto Docs."""
