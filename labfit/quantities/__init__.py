"""Units, the tables of observables, conditions and constants, and what there is to say about a value."""
