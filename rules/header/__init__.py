"""PFF1xx: the header."""
