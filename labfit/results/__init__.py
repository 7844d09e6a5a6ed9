"""What a run found, and its JSON and CSV forms."""
