"""Parts of speech for a language without a trained tagger, from its lexicon and its text."""
