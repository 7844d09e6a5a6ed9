"""The page of `labfit explore`, served by Bokeh. It computes nothing itself.

All that a user has done is one value, a `Desk` in `state/`. That holds a `Dataset` for each sample file: a `Draft` of
the file, if it is made here, and the `Work` on each of its series. An action makes a new desk, and the views draw it.
Undo, a reload and the ZIP only keep such values. Whatever follows from them, such as a curve or whether a fit is out of
date, is worked out each time, by `read_draft` and by `Screen`.

`server.py` guards the port, and makes a `Page` for each tab. `curves_view.py` has the plots and the sliders, as Bokeh's
models. The bar and the table's form are plain HTML from `templates/`, which `page.js` puts in place; it also tells
Python what is typed there, and moves files in and out.

The page fits the very keywords that it writes into the spec. That is why the downloaded files repeat the screen.
"""
