"""Find out which sample each column holds, whatever its label says."""
