"""Run rules over files, and filter what they find."""
