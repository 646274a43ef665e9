"""Good removals for any oracle, by growing and swapping."""
