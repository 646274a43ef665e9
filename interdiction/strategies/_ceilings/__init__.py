"""Ceilings, or Benders cuts, from the operator's solutions, and the searches that they drive."""
