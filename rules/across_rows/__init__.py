"""PFF3xx: rules that compare rows.

Each is a class. `note` takes what it needs from a batch of rows, perhaps in another process, and
`check` gets those notes in file order. A finding about two rows has an `identity` that is the same
whichever of them comes first, so that sorting a file does not upset its baseline.
"""
