"""PFF8xx: the callset against its genomes. These rules look only at organisms whose genome is given."""
