"""What is known of a language: letter case, lemmas, compounds and dictionary forms."""
