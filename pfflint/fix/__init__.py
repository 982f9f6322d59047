"""Apply fixes, and show them as a diff."""
