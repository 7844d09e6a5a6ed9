"""The slopes of a misfit to the nearest point are found without looking for that point again."""

import numpy as np
import pytest
from support import TRUTH, synthetic

from labfit.analysis.setup.plan import make_plan
from labfit.analysis.solve.as_problem import solve
from labfit.fitting.slopes import jacobian
from labfit.reading.yaml.settings import read_settings

MODELS = {
    "patchy-segregation": TRUTH,
    "patchy": {"kappa": 2, "connected_fraction": 0.8},
    "brie": {"kappa": 2, "connected_fraction": 0.8, "exponent": 3},
}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", range(3))
def test_they_give_the_gradient_of_the_cost(model, seed):
    """Central differences of the cost do look for it again."""
    sample = synthetic(12, seed=seed, model=model, parameters=MODELS[model], errors={"sw": 0.03})
    (task,) = make_plan([sample], read_settings({"model": model, "intervals": "none"}, "")).tasks
    fit = solve(task)
    problem = fit.problem
    point = np.clip(fit.point * 0.99, problem.low + 0.01, problem.high - 0.01)
    steps = 1e-5 * np.eye(len(point))
    expected = (problem.cost(point + steps) - problem.cost(point - steps)) / 2e-5
    gradient = 2 * problem.residuals_at(point) @ jacobian(problem, point)
    assert gradient == pytest.approx(expected, rel=0.01, abs=1e-4 * np.abs(expected).max())
