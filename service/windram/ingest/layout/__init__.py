"""Where the table stands in a grid, and what each of its columns is."""
