"""These modules run calculations in child processes, away from the threads that answer requests."""
