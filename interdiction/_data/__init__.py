"""The columns that a network carries: their names, their cells and their numbers."""
