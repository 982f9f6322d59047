"""Chromosomes whose rows have other columns than the header, because msyd left out a sample.

The rule `column-count` reports them with the cause `missing-sample`.
"""
