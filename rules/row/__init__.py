"""PFF2xx: one row at a time."""
