"""The files in which software projects keep their translations."""
