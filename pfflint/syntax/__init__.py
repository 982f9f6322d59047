"""From lines to a typed model with spans: PFF, Smitten identifiers and fardes arrangements."""
