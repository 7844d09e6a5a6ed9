"""From tables to columns in SI."""
