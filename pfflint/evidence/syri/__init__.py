"""Hold a callset against the SyRI files that it was made from."""
