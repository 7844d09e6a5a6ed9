"""From cells to blocks. `block.py` says what one is, and `guessing.py` is the way in.

- What words mean: `roles`, `headers`, `tagged_headers` and `meanings`; and around a table `titles` and `labelled`.
- Where the tables are: `cutting`, with `header_rows`, `stacked` and `side_by_side`. `naming` then names them.
- Within one block: `assignment` finds its columns, and `rows` its rows.
"""
