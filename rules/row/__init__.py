"""PFF2xx: faults of single rows."""
