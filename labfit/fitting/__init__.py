"""Search, intervals and statistics for any least-squares problem. Knows no rocks."""
