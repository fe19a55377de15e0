"""From cells to times, durations, numbers and names."""
