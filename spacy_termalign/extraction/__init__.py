"""From term links to glossary entries. `entries.py` lists the steps."""
