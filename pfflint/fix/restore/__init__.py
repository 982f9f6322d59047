"""Put back the rows that `--realign` dropped, from a run of msyd without it: the plain run.

A run with `--realign` has the very rows on the reference that the plain run has, less those that it drops.
The rows that both have show that they are of one input, and which column is which.
"""
