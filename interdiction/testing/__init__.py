"""Check a new problem or strategy against brute force on small instances, under any test runner."""

from interdiction.testing._kit import check_problem, check_strategy, check_time_limit

__all__ = ["check_problem", "check_strategy", "check_time_limit"]
