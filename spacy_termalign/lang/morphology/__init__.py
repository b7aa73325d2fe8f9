"""Lemmas, parts of speech, genders and dictionary forms, by models fitted on treebanks."""
