"""From a fleet's records to a policy, a work list and a budget. Start at `planner.make_plan`."""
