"""What can be asked of a problem: a file for each question."""
