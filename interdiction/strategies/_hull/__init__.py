"""The concave hull of damage against cost, for the front and the Pareto strategies."""
