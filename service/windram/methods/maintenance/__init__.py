"""Maintenance strategies for a farm: what each costs in the long run, and its best parameters."""
