"""From files to samples and specs: files → cells → blocks → one long table → samples.

Start at `sample_file.py`. It takes a file through `yaml/`, `cells/`, `layout/` and `columns/`, in that order.
"""
