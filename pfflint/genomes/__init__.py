"""Random access to genomes, in constant memory and without writing beside them."""
