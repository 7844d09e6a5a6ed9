"""From blocks to columns in SI.

`series.py` gives each series its rows from every block. `constants.py` gathers what holds for the whole of it, and
`measurements.py` stacks its rows. The files that end in `_checks` only warn.
"""
