"""The three PFF dialects, parsed into one model: header, row, record, range, alignment."""
