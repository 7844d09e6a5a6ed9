"""A fit against a simpler one: how often data from the simpler would gain as much, and what then differs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import FitError
from ...fitting.estimate import Estimate, estimate
from ...fitting.posterior import Progress
from ...fitting.problem import Array, Problem
from ...fitting.resampling import bootstrap
from ...fitting.simulated_test import Scoring, chance_of, least_deviances, scoring_of, takes_shifts
from ...results.declared import described
from ...results.records import Difference, ParameterRecord, TestRecord
from ...results.wording import name_of, value_text
from ...words import listed
from ..setup.task import FitTask
from ..setup.variants import SimplerFit
from ..solve.as_problem import make_problem
from .simulated_data import Simulated, Simulator, shift_to, task_on

_KNOWN_MINIMA = 2  # of the real data, from which every search also starts


class _Side(NamedTuple):
    """One of the two fits, ready for other data."""

    task: FitTask
    fit: Estimate
    levels: Array  # of the noise in the simulations
    problem: Problem  # weighted by those
    scoring: Scoring
    starts: Array

    def deviance(self, rng: np.random.Generator) -> float:
        """In the real data."""
        return float(least_deviances(self.problem, self.scoring, self.starts, rng)[0])

    def deviances(self, data_sets: Sequence[Simulated], rng: np.random.Generator) -> Array:
        values = self.fit.values
        tasks = [task_on(data, self.task, values) for data in data_sets]
        if takes_shifts(self.problem):
            shifts = np.array([shift_to(moved, self.task, self.problem) for moved in tasks])
            return least_deviances(self.problem, self.scoring, self.starts, rng, shifts)
        problems = [make_problem(moved).with_noise(self.levels) for moved in tasks]
        return np.concatenate([least_deviances(problem, self.scoring, self.starts, rng) for problem in problems])


def run_test(task: FitTask, simpler: SimplerFit, progress: Progress | None = None) -> TestRecord:
    """Raises FitError if either fit fails, or the rows are too few."""
    full, simple = _sides(task, simpler.task)
    for_data, for_search, for_differences = np.random.default_rng(simpler.task.seed).spawn(3)
    simulator = Simulator(simple.task, simple.fit, for_data)

    def simulate(most: int) -> Array:
        are_searched_together = takes_shifts(full.problem) and takes_shifts(simple.problem)
        data_sets = [simulator.draw() for _ in range(most if are_searched_together else 1)]
        return simple.deviances(data_sets, for_search) - full.deviances(data_sets, for_search)

    gain = simple.deviance(for_search) - full.deviance(for_search)
    chance = chance_of(gain, simulate, progress)
    shared = [name for name in simpler.task.shared if name not in task.shared and name in simpler.task.free]
    return TestRecord(
        settings=simpler.written,
        simpler=_in_words(task, simpler.task),
        shared=shared,
        gain=gain,
        p_value=chance.p_value,
        p_interval=chance.interval,
        simulations=chance.simulations,
        differences=_differences(task, full.fit, shared, for_differences),
    )


def _sides(task: FitTask, simpler: FitTask) -> tuple[_Side, _Side]:
    full, simple = (estimate(make_problem(one), intervals="none", seed=task.seed) for one in (task, simpler))
    if full.noise.freedom == 0 or simple.noise.freedom == 0:
        raise FitError("the rows are too few to show their noise, so nothing can be tested. State their errors")

    def side(own_task: FitTask, fit: Estimate, starts: Array) -> _Side:
        problem = fit.problem.with_noise(simple.noise.levels)
        return _Side(own_task, fit, simple.noise.levels, problem, scoring_of(full, problem), starts)

    starts = np.vstack([full.minima[:_KNOWN_MINIMA], _simpler_optimum_in(task, full, simpler, simple)])
    return side(task, full, starts), side(simpler, simple, simple.minima[:_KNOWN_MINIMA])


def _simpler_optimum_in(task: FitTask, full: Estimate, simpler: FitTask, simple: Estimate) -> Array:
    """As a point of the fuller fit, which keeps its own values for whatever the simpler lacks."""
    values = full.values
    for model, other in zip(task.models, simpler.models, strict=True):
        its_values = other.with_frame({**other.fixed, **simpler.values_for(other, simple.values)})
        values |= {task.name_of(model, name): its_values[name] for name in model.free if name in its_values}
    point = [parameter.coordinate(values[parameter.name]) for parameter in full.problem.free]
    return full.problem.confine(np.array(point, float))


def _in_words(task: FitTask, simpler: FitTask) -> str:
    """Such as 'κ = ∞', or "the model 'uniform'"."""
    words = []
    for model, other in zip(task.models, simpler.models, strict=True):
        pairs = {"model": (model.declared.name, other.declared.name), "frame": (model.frame.name, other.frame.name)}
        if model.declared.name == other.declared.name:
            pairs |= {key: (getattr(model, key), getattr(other, key)) for key in ("theory", "solid", "transition")}
        words += [f"the {key} '{new}'" for key, (old, new) in pairs.items() if new != old]
        for name, value in other.fixed.items():
            is_implied = name == "kappa" and other.theory == "gassmann"
            if name in other.parameters and value != model.fixed.get(name) and not is_implied:
                held = ParameterRecord(value=value, interval=None, status="fixed", unit=other.parameters[name].unit)
                held = described(held, name, other)
                words.append(f"{name_of(name, held)} = {value_text(held)}")
    return listed(list(dict.fromkeys(words)))


def _differences(task: FitTask, fit: Estimate, shared: Sequence[str], rng: np.random.Generator) -> list[Difference]:
    """Each series against the first that has the parameter, with the central 95 % of a bootstrap."""
    if not shared:
        return []
    best, refitted = fit.values, fit.problem.values(bootstrap(fit.problem, fit.minima, fit.noise, rng))
    differences = []
    for name in shared:
        first, *others = (model for model in task.models if name in model.free)
        for model in others:
            own, of_first = task.name_of(model, name), task.name_of(first, name)
            if own == of_first:  # a constant that they have in common anyway
                continue
            value = float(_less(best[own], best[of_first]))
            low, high = np.quantile(_less(refitted[own], refitted[of_first]), [0.025, 0.975], method="nearest")
            interval = min(low, value), max(high, value)
            differences.append(
                Difference(parameter=name, sample=model.sample.id, less=first.sample.id, value=value, interval=interval)
            )
    return differences


def _less(values: Array | float, others: Array | float) -> Array:
    """Two that are both infinite, as κ may be, do not differ."""
    with np.errstate(invalid="ignore"):
        return np.where(values == others, 0.0, np.subtract(values, others))
