"""From term links to ranked entries in dictionary form."""
