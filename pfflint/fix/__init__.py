"""Apply fixes, and show what they change as a diff or as a table."""
