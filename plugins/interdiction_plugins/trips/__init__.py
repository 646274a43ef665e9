"""Everyone's trips: their travel time, who stays within reach, and critical vertices."""

from interdiction_plugins.trips._problems import ReachInterdiction, TravelInterdiction

__all__ = ["ReachInterdiction", "TravelInterdiction"]
