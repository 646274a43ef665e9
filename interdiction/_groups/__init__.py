"""Vertices and groups of edges as what the attacker takes, for any problem on a network."""
