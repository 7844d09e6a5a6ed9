"""From any file that holds a table to named columns in SI. `table.read_table` runs the steps in order."""
