"""The page of `labfit explore`, served by Bokeh. It computes nothing itself, but asks `_front_ends.py`."""
