"""The plan of a farm with no end in sight: a standing policy, applied to the parts in place."""
