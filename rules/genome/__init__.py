"""PFF8xx: the callset against its genomes. These rules look only at samples whose genome is given."""
