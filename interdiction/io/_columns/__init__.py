"""From an `EdgeTable` to a `Network`: which column is what, and what its cells mean."""
