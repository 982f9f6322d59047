"""PFF9xx: fardes arrangements, in `.fardes` files and as expectations about a PFF file."""
