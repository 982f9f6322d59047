"""Misplaced regions: the search for their place, the remedy, and its edits. Several rules share these.

`findings` takes the false ranges that a rule has noted. For one that is realigned, `surroundings` finds the
core rows around it, `search` judges its `region`, and `remedies` words the result as help and a fix. One that
is on the reference goes to `rebuilding` instead.
"""
