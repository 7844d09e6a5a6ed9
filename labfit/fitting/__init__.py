"""Search, intervals and statistics for any least-squares problem. Nothing here knows of rocks.

Start with `estimate.py`, which runs the steps in order. The words that all modules share:

free parameter
    One that is varied, with its bounds.
parameter with a prior
    One that is known beforehand to within a standard deviation. Its pull, (value − start)/deviation, is one more
    residual, after those of the data.
point
    One value for each parameter, as a row of coordinates of order one. Many points are tried at once, as one array.
cost
    A point's sum of squared residuals. It is infinite where the point is impossible.
kink
    A value of a parameter at which the cost has a corner, as when a zone's end passes a measured saturation.
wall, cell
    A wall is a bound or a kink. Within the cell between neighbouring walls the cost is smooth.
placing
    One value for each parameter that has kinks: for a rock, where its zone begins and ends.
part
    One sample of a joint fit: some of the residuals, with the parameters that touch them.
margin
    How far a point is from being impossible, for a reason that bounds cannot express.

Most cells of a rock's zone have a minimum of their own, and along κ and the connected fraction the cost has long
valleys. So a local optimiser ends in whichever minimum is nearest its start. But the model is so cheap that numpy takes
hardly longer for twenty points than for one, and every step works on many at once:

1. Screen (`search.py`). Spread candidates over the bounds, try each with a grid of zones (`kinks.py`), and keep some
   twenty good ones. κ is searched as 1/κ, which reaches ∞.
2. Race (`descent.py`, `step.py`). Go downhill from all of them by Levenberg-Marquardt, and give up those that cannot
   win. A kink is treated like a bound, and crossed only if the cost falls beyond it.
3. Hop (`hops.py`). Race again from the cells around the best minimum, from both ends of each valley, and from narrower
   and wider zones. Repeat until nothing improves, or eight times.
4. Weigh (`estimate.py`, `noise.py`). Estimate each observable's noise, weigh by that and refit, until the ratio of the
   levels settles. If it has changed much, the refit is a whole new search.
5. Finish (`flats.py`). Descend once more, for the last digits. If the cost is flat over a stretch, move to its middle.
6. Profile (`profile.py`). Hold each parameter at other values, refit the rest, and find where χ² has risen by the 95 %
   threshold. If that comes upon a better optimum, go back to step 4.

With errors in Sw, each residual is to the nearest point of the curve (`nearest.py`). The bootstrap, the posterior and
the outlier test start from the minima of step 5. Cross-validation repeats steps 1 to 3 for all its folds as one array,
in which each fold is a heat of the race, and so does a test for its simulations (`simulated_test.py`).

Beyond 200 rows the search runs on 100 of them, and then descends on all; beyond 8,000, it descends on 4,000 first.
A joint fit of three samples or more is searched and profiled one part at a time (`parts.py`), and its steps are solved
block by block (`layout.py`).

None of this proves that the optimum is the best. After any change here, run `python benchmarks/optimum.py`.
"""
