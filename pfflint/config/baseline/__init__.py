"""Baselines: the findings that a repository has accepted for now."""
