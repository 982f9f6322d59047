"""What the report page draws of a callset, gathered while its rows stream."""
