"""Files and their units, to validated and frozen objects in SI."""
