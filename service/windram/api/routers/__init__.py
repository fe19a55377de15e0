"""One thin router per route family."""
