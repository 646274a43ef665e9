"""Prices on supermodular damage, and the branch and bound that they drive."""
