"""Report tables. Each is tallied for some turbines at a time, and finished from the stacked tallies."""
