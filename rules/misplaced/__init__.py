"""Misplaced regions: the search for their place, the remedy, and its edits. Several rules share these."""
