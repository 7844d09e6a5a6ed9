"""From any file that holds a table to a `Grid` of text."""
