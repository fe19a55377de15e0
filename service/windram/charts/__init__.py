"""Result in, SVG or PNG out."""
