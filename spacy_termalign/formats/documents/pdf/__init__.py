"""PDF, which has only placed letters: `lines` reads them, `pages` finds each page's running text,
and `document` joins that into paragraphs.
"""
