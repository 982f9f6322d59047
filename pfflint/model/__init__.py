"""What rules see, and what they yield. Rows, ranges and alignments are views of the parsed table."""
