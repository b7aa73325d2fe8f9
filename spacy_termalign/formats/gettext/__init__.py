"""gettext catalogues: PO, and compiled as MO.

polib refuses files that gettext takes, such as those with "#comment" or "domain" lines, reads
cut-off ones without a word, and skips system-dependent strings, so both formats are parsed here.
"""
