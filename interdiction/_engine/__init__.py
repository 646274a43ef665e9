"""One run: its incumbent and bound, remembered responses, reductions, clock and postsolve."""
