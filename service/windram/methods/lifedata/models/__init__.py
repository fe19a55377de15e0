"""Fits several models to the same lives, ranks them and averages them: the method behind `/life/fit`."""
