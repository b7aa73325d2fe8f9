"""Plain text, and formats with one record a line."""
