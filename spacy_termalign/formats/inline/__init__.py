"""What stands inside a segment and is no text, a module for each kind of syntax.

Every pattern here takes time in proportion to the segment's length, whatever it holds.
"""
