"""From a termbase and aligned text to findings: where a translation departs from the termbase."""
