"""The steady-state simulation of a farm, and the search for the best parameters of each strategy."""
