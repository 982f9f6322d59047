"""PFF8xx: the callset against its genomes and SyRI files. Only samples that have these are looked at."""
