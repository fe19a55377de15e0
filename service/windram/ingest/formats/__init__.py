"""From bytes to a grid of text cells: archives, delimited text and workbooks."""
