"""Arithmetic on whole blocks with NumPy. Only large files import this package.

Nothing here reports a finding or rejects a cell. What it cannot vouch for goes through the grammar.
"""
