"""The plan in plain words: its summary, its reasons and its warnings."""
