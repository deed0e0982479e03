"""From config files to checked studies: their keys, grids and functions."""
