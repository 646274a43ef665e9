"""The exact search for a few closures, which bounds them by bundles of routes."""
