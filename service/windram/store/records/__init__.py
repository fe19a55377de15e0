"""A fleet's turbines, events, failure records and coverage, moved in and out as frames."""
