"""Words and tables for people. They only read the nouns, whose `__str__` calls them."""
