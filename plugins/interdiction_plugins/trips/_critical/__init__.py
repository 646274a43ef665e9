"""Good removals for the critical node problem. Its bounds come from the generic search on ceilings."""
