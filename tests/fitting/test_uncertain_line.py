"""A straight line, for which the profile and the posterior have an answer in every textbook."""

import lmfit
import numpy as np
import pytest
from scipy import stats

import labfit
from labfit.fitting import posterior
from labfit.fitting.estimate import estimate
from labfit.fitting.free_parameter import FreeParameter
from labfit.fitting.problem import Problem

X = np.linspace(0, 5, 12)
NOISE = 0.3
Y = 1 + 0.7 * X + np.random.default_rng(1).normal(0, NOISE, len(X))
SLOPE, SLOPE_DEVIATION = 0.6, 0.05  # as known beforehand


def misfit(values):
    a, b = (np.asarray(values[name])[..., None] for name in "ab")
    return np.moveaxis((Y - a - b * X) / NOISE, -1, 0)


def assert_interval(interval, middle, half_width, intervals):
    """A quantile of 2,500 draws is good to 3 % of the half width."""
    tolerance = 0.1 if intervals == "posterior" else 1e-3
    assert interval == pytest.approx((middle - half_width, middle + half_width), abs=tolerance * half_width)


@pytest.mark.parametrize("intervals", ["profile", "posterior"])
def test_with_the_noise_estimated_it_is_student_s_interval(intervals):
    model = lmfit.Model(lambda x, a, b: a + b * x)
    params = model.make_params(a={"value": 0, "min": -20, "max": 20}, b={"value": 0, "min": -20, "max": 20})
    result = labfit.fit_model(model, Y, params, x=X, intervals=intervals)
    line, t = stats.linregress(X, Y), stats.t.ppf(0.975, len(X) - 2)
    assert_interval(result.intervals["a"], line.intercept, t * line.intercept_stderr, intervals)
    assert_interval(result.intervals["b"], line.slope, t * line.stderr, intervals)


@pytest.mark.parametrize("intervals", ["profile", "posterior"])
def test_a_constraint_term_is_one_more_row_of_the_least_squares(intervals):
    axes = (FreeParameter("a", -20, 20), FreeParameter("b", 0.1, 1.1, start=SLOPE, deviation=SLOPE_DEVIATION))
    fit = estimate(Problem(axes, misfit, groups=np.zeros(len(X), int), stated=(True,)), intervals=intervals, seed=0)

    design = np.vstack([np.column_stack([np.ones(len(X)), X]) / NOISE, [0, 1 / SLOPE_DEVIATION]])
    solution = np.linalg.lstsq(design, np.append(Y / NOISE, SLOPE / SLOPE_DEVIATION), rcond=None)[0]
    deviations = np.sqrt(np.diag(np.linalg.inv(design.T @ design)))
    for name, value, deviation in zip("ab", solution, deviations, strict=True):
        assert fit.values[name] == pytest.approx(value, abs=1e-3 * deviation)
        assert_interval(fit.intervals[name], value, stats.norm.ppf(0.975) * deviation, intervals)


def test_the_posterior_weighs_two_basins_by_their_depth():
    """They are mirror images, but that χ² is higher by 1 where b is negative."""

    def mirrored(values):
        of_line = misfit({"a": values["a"], "b": np.abs(values["b"])})
        return np.concatenate([of_line, np.broadcast_to(np.less(values["b"], 0), of_line[:1].shape)])

    axes = (FreeParameter("a", -20, 20), FreeParameter("b", -2, 2))
    problem = Problem(axes, mirrored, groups=np.zeros(len(X) + 1, int), stated=(True,))
    draws = estimate(problem, intervals="posterior", seed=0).posterior.points
    assert (draws[:, 1] > 0).mean() == pytest.approx(1 / (1 + np.exp(-1 / 2)), abs=0.05)


def test_a_sampling_that_is_cut_short_gives_no_interval(monkeypatch):
    monkeypatch.setattr(posterior, "MOST_ROUNDS", 3)
    fit = labfit.fit("boise-sandstone", intervals="posterior")
    record = fit.to_dict()
    assert not record["posterior"]["converged"] and "has not converged" in " ".join(record["warnings"])
    assert not any(parameter["interval"] for parameter in record["parameters"].values())
    assert not record["series"][0]["curve"]["band"] and fit.budget is None
    with pytest.warns(UserWarning, match="has not converged"):
        assert len(fit.draws)


@pytest.mark.parametrize("function", [lambda x, a, b: (a + b) * x, lambda x, a, b: a * x + 0 * b], ids=["sum", "idle"])
def test_a_posterior_without_end_gives_no_interval(function, monkeypatch):
    monkeypatch.setattr(posterior, "MOST_ROUNDS", 8)
    model = lmfit.Model(function)
    result = labfit.fit_model(model, Y, model.make_params(a=1, b=1), x=X, intervals="posterior")
    assert not result.intervals and "sampling did not" in result.message


def test_ctrl_c_while_sampling_prints_nothing(capsys, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    def from_now_on(_share):
        monkeypatch.setattr(Problem, "residuals", interrupt)

    problem = Problem(
        (FreeParameter("a", -20, 20), FreeParameter("b", -2, 2)), misfit, groups=np.zeros(len(X), int), stated=(True,)
    )
    monkeypatch.setattr(posterior, "_DRAWS_PER_HALF_PATH", np.inf)
    with pytest.raises(KeyboardInterrupt):
        estimate(problem, intervals="posterior", seed=0, progress=from_now_on)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("beyond", [0.5, 3, 300])
def test_many_data_that_press_against_a_bound(beyond):
    """Their mean lies so many standard errors below 0, so that χ² rises from there almost in a straight line."""
    y = np.random.default_rng(0).normal(size=5000)
    error = 1 / np.sqrt(len(y))
    y -= y.mean() + beyond * error
    free = (FreeParameter("level", 0, 1),)
    problem = Problem(free, lambda values: np.subtract.outer(y, values["level"]), np.zeros(len(y), int), stated=(True,))
    end = error * (np.hypot(beyond, stats.norm.ppf(0.975)) - beyond)
    assert estimate(problem, intervals="profile", seed=0).intervals["level"] == pytest.approx((0, end), rel=0.01)
