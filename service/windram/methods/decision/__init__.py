"""Whether to maintain now: five gates and the value of the work. Start at `evaluate.evaluate_decision`."""
