"""The lives that the records allow for each component, and how probable each is."""
