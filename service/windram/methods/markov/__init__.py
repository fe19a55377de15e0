"""Availability from a continuous-time Markov chain."""
