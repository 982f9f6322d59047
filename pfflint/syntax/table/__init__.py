"""A block of rows as arrays, linked by index. An index of -1 stands for none.

    text → fixed, items → records → ranges → alignments → rows

Each part is complete when it is built, and derives its other facts when they are first asked for.
"""
