"""From flags, configuration files and baselines to a plan for each file."""
