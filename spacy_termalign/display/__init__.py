"""The review page and the pictures of alignments: HTML that needs no server or network."""
