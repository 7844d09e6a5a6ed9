"""The records of a run, and their forms as JSON, CSV and text."""
