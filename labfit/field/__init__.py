"""The field studies: from a rock in the laboratory to what a reservoir will show."""
