"""Costs that need no simulation: the best replacement age, the renewal equation, block replacement."""
