"""Records in; timelines, lifetimes and indicators out. Pure: no HTTP, SQL or files."""
