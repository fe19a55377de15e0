"""From values to records: one module for each kind."""
