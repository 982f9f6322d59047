"""From bytes to numbered lines: decompress, decode and split, without holding the file."""
