"""PFF3xx: rules that compare rows.

A finding about two rows has an `identity` that is the same whichever of them comes first, so that
sorting a file does not upset its baseline.
"""
