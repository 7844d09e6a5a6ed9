"""A joint fit is solved one sample at a time. It must come out as if it had been solved whole."""

from functools import partial

import numpy as np
import pytest
from scipy import stats
from support import synthetic

import labfit
from labfit.analysis.solve import as_problem
from labfit.fitting.estimate import estimate
from labfit.fitting.free_parameter import FreeParameter
from labfit.fitting.layout import InParts
from labfit.fitting.problem import Part, Problem, shape_of

NOISE = 0.3
X = np.linspace(0, 3, 7)


@pytest.mark.parametrize("seed", range(8))
def test_the_blocks_give_the_step_of_the_whole_matrix(seed):
    """The parts are of unequal sizes, and their parameters and rows are shuffled. Some have none of their own."""
    rng = np.random.default_rng(seed)
    counts = [seed % 3, 2, *rng.integers(0, 4, 3)]
    shared, *own = (list(some) for some in np.split(rng.permutation(sum(counts)), np.cumsum(counts)[:-1]))
    rows = [list(some) for some in np.split(rng.permutation(33), [7, 15, 24])]
    jacobian = np.zeros((33, sum(counts)))
    for its_own, its_rows in zip(own, rows, strict=True):
        jacobian[np.ix_(its_rows, shared + its_own)] = rng.normal(size=(len(its_rows), len(shared + its_own)))
    residuals = rng.normal(size=33)

    layout = InParts(shared, own, rows)
    slopes = (layout.probes @ jacobian.T)[None]
    blocks, diagonal = layout.curvature(slopes)
    step = layout.solve(blocks[:, None], layout.gradient(slopes, residuals[None, None]))
    assert diagonal[0] == pytest.approx((jacobian**2).sum(axis=0))
    assert step[0, 0] == pytest.approx(np.linalg.lstsq(jacobian, residuals)[0])
    assert layout.foreseen(slopes, step)[0, 0] == pytest.approx(jacobian @ step[0, 0])


def misfit_of_parabola(y, i, values):
    bend, level, slope = (np.asarray(values[name])[..., None] for name in ("bend", f"level{i}", f"slope{i}"))
    return np.moveaxis((y - level - slope * X - bend * X**2) / NOISE, -1, 0)


@pytest.mark.parametrize("count", [3, 12])
@pytest.mark.parametrize("deviation", [None, 0.02])
def test_parabolas_that_share_their_bend_have_the_intervals_of_linear_least_squares(count, deviation):
    """With a deviation, the bend is known beforehand to be 0.4."""
    rng = np.random.default_rng(count)
    design = np.hstack([np.tile(X**2, count)[:, None], np.kron(np.eye(count), np.column_stack([X**0, X]))])
    y = design @ np.r_[0.4, rng.normal(size=2 * count)] + rng.normal(0, NOISE, len(design))
    free = [FreeParameter("bend", -1, 2, start=0.4, deviation=deviation)]
    parts = []
    for i in range(count):
        free += [FreeParameter(f"level{i}", -20, 20), FreeParameter(f"slope{i}", -20, 20)]
        rows = slice(i * len(X), (i + 1) * len(X))
        parts.append(Part((0, 2 * i + 1, 2 * i + 2), rows, partial(misfit_of_parabola, y[rows], i), lambda _: 1.0))

    def misfit(values):
        return np.concatenate([np.broadcast_to(part.misfit(values), (len(X), *shape_of(values))) for part in parts])

    problem = Problem(tuple(free), misfit, np.zeros(len(y), int), stated=(True,), parts=tuple(parts))
    fit = estimate(problem, intervals="profile", seed=0)

    design, y = design / NOISE, y / NOISE
    if deviation:
        design, y = np.vstack([design, np.eye(len(free))[0] / deviation]), np.append(y, 0.4 / deviation)
    half_widths = stats.norm.ppf(0.975) * np.sqrt(np.diag(np.linalg.inv(design.T @ design)))
    for parameter, value, half in zip(free, np.linalg.lstsq(design, y)[0], half_widths, strict=True):
        assert fit.intervals[parameter.name] == pytest.approx((value - half, value + half), abs=3e-3 * half)


def plugs(count, **changes):
    truth = {"kappa": 2, "connected_fraction": 0.8}
    return [synthetic(9, seed=i, model="patchy", parameters=truth, name=f"plug {i}", **changes) for i in range(count)]


@pytest.mark.parametrize("changes", [{}, {"errors": {"sw": 0.02}}], ids=["exact", "errors in Sw"])
def test_many_plugs_have_the_intervals_and_bands_of_the_whole(changes, monkeypatch):
    settings = {"model": "patchy", "shared": ["kappa"], "parameters": {"connected_fraction": 0.8}}
    in_parts = labfit.fit(plugs(8, **changes), **settings).to_dict()
    monkeypatch.setattr(as_problem, "_MOST_SEARCHED_AT_ONCE", 8)
    whole = labfit.fit(plugs(8, **changes), **settings).to_dict()

    varied = {name: parameter["interval"] for name, parameter in whole["parameters"].items() if parameter["interval"]}
    assert len(varied) >= 1 + 2 * 8
    for name, (low, high) in varied.items():
        assert in_parts["parameters"][name]["interval"] == pytest.approx([low, high], abs=0.02 * (high - low)), name
    for series, expected in zip(in_parts["series"], whole["series"], strict=True):
        for wave, edges in expected["curve"]["band"].items():
            assert np.abs(np.subtract(series["curve"]["band"][wave], edges)).max() < 0.05 * np.ptp(edges, axis=0).max()
