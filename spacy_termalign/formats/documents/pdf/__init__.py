"""PDF, which has only placed letters: `lines` and `links` read them, `pages` finds each page's
running text, and `document` joins that into paragraphs.
"""
