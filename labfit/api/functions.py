"""The Python interface: each function joins the steps from files to an outcome.

The settings are spelt out as keywords so that an editor can complete them. Any other keyword is caught, to be refused
with the nearest spelling.
"""

from __future__ import annotations  # so that help() shows the short names of the types

import os
import warnings
from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import Executor
from pathlib import Path
from typing import TYPE_CHECKING, Never, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..analysis.prediction import predicted
from ..analysis.run import execute
from ..analysis.setup.fitted_values import inherited_settings
from ..analysis.setup.one_sample import set_up
from ..analysis.setup.parameters import apart_from_constants
from ..analysis.setup.plan import plan_run
from ..analysis.setup.sample_names import SampleNames
from ..errors import InputError
from ..field.studies import read_study
from ..models.plugins import declared_in
from ..quantities.asked_conditions import given_conditions, given_values
from ..reading.loading import SampleSource, load_sample, load_samples
from ..reading.spec import is_spec
from ..reading.yaml.document import Document
from ..reading.yaml.overrides import read_overrides
from ..reading.yaml.settings import Constants, Intervals, Outliers, Solid, Theory, Transition, read_settings, value_of
from ..results import storage, tables
from ..results.merging import merge
from ..sample.sample import Sample
from .fit_contents import FreshFit, Recipe
from .keywords import Exclusions, Names, Parameters, given
from .one_fit import Fit
from .run_results import Results
from .sampling_bar import sampling_bar
from .study import Study

if TYPE_CHECKING:
    from ..lmfit_bridge.rock_model import LabfitModel

PathLike: TypeAlias = str | os.PathLike[str]


def fit(
    sample: SampleSource | Sequence[SampleSource],
    *,
    model: str | None = None,
    theory: Theory | None = None,
    solid: Solid | None = None,
    frame: str | None = None,
    transition: Transition | None = None,
    observables: Names | None = None,
    waves: Names | None = None,
    parameters: Parameters | None = None,
    exclude: Exclusions | None = None,
    constants: Constants | None = None,
    outliers: Outliers | None = None,
    intervals: Intervals | None = None,
    seed: int | None = None,
    shared: Names | None = None,
    **misspelt: Never,
) -> Fit:
    """Fit one model to one sample, or to several together, by a global search that needs no starting values.

    Parameters
    ----------
    sample : str, path, mapping or Sample, or a list of them
        A bundled name such as "boise-sandstone", the path of a sample file, a mapping with such a file's keys (as in
        the second example), or what `load_sample` returned. Several make a joint fit.
    model : str, optional
        How liquid and gas are arranged, and the parameters that this brings:

        - "patchy-segregation" (the default): finely mixed up to the saturation `sw_onset`, segregated beyond `sw_end`
        - "uniform", "segregated", "patchy": the three limits
        - "brie": an empirical fluid with an `exponent`
        - "wet-frame": the default, with a `crack_fraction` that stiffens the frame
        - "white": gas spheres of a `patch_radius` in m; it needs permeability, frequency and viscosities
        - "layers": liquid and gas in layers of a `layer_period` in m; it needs the same
        - "squirt": flow from cracks, with a `crack_fraction`, a `squirt_frequency` in Hz, and a zone if any row is
          partly full; it needs a frequency
        - or the name of one of your own (see `labfit.model`)

        All have the dry moduli `k_dry` and `mu_dry`, in Pa. All but the last three have the mass coupling `kappa`
        (1 to ∞) and the `connected_fraction` of the pores (0.01 to 1).
    theory : {"biot-high-frequency", "geertsma-smit", "gassmann", "biot"}, optional
        Biot's exact limit (the default), its approximation in Aljarrah's thesis, the low-frequency limit (κ = ∞; the
        default for moduli), or Biot's theory at each row's own frequency.
    solid : {"hashin-shtrikman", "raymer", "mineral"}, optional
        How disconnected pores soften the mineral: by the upper bound (the default), by Raymer's rule, or not at all.
    frame : {"fit", "dry-point", "pressure"} or str, optional
        Whether `k_dry` and `mu_dry` are fitted (the default), taken from the dry velocities, or follow the effective
        pressure (the default for three pressures or more). That law has `k_limit`, `mu_limit`, `k_softening`,
        `mu_softening` and `closing_pressure`. Any other name is that of a law which `labfit.frame` has declared.
    transition : {"linear", "smooth"}, optional
        Whether the rock passes through a model's zone along a ramp (the default), or along a logistic curve.
    observables : str or list of str, optional
        What to fit, of "vp", "vs", "inverse_qp", "inverse_qs", "youngs_modulus", "poisson_ratio", "bulk_modulus",
        "shear_modulus", "inverse_qe" and "inverse_qk". By default it is the velocities, or else the moduli; and for
        "layers" and "squirt" any attenuation too. Each 1/Q brings a constant, such as `inverse_qp_background`. With Vp
        alone, `mu_dry` comes from the dry point.
    waves : str or list of str, optional
        The older name of `observables`.
    parameters : mapping, optional
        A value fixes a parameter, as in ``{"kappa": 2, "k_dry": "8 GPa"}``. A mapping with any of "min", "max" and
        "value" bounds and starts it, as in ``{"sw_end": {"min": 0.5}}``. Plain numbers are SI. The rest are fitted.
    exclude : int or list, optional
        Rows to leave out: by number, counted from 1, or as ``{"sw": 0.74}``.
    constants : {"stated", "typical", "exact"}, optional
        Which constants are uncertain: those to which the sample gives a ± (the default); those, and the usual
        suspects at a typical uncertainty; or none.
    outliers : {"keep", "set-aside"}, optional
        Whether a value that is too far off is only named (the default), or is left out of the fit too.
    intervals : {"profile", "bootstrap", "posterior", "none"}, optional
        How the 95 % intervals are found; by default from the profile likelihood.
    seed : int, optional
        Of the search; by default 0.
    shared : str or list of str, optional
        The parameters that several samples have in common. With this, one file stands for all its series. Any other
        parameter is named after its sample, as in "cores-drying.kappa".
    **misspelt
        Any other keyword is refused.

    Returns
    -------
    Fit
        Print it for the parameters, the statistics and the warnings, which say what is not to be trusted. It has
        `.values` in SI, `.predict()`, `.plot()`, `.to_dict()` with the intervals, `.budget`, `.draws` and `.lmfit`;
        and `.test()` and `.sensitivity()` answer a referee.

    Raises
    ------
    InputError
        If the sample or a setting is at fault. The message says where, and what to do.
    FitError
        If the model gives no possible answer within the bounds.

    See Also
    --------
    run : Fit many samples or models, rank them, and write a report.
    Fit.predict : The fitted curve and its band at any saturation.

    Examples
    --------
    Boise sandstone, fitted as in the thesis:

    >>> import labfit
    >>> fit = labfit.fit("boise-sandstone", theory="geertsma-smit", solid="raymer", frame="dry-point", waves="vp")
    >>> print(f"{fit.to_dict()['statistics']['rms_vp']:.2f} m/s")
    5.48 m/s

    Your own measurements. `data` may also be a DataFrame, or the path of a CSV file or a workbook:

    >>> sample = {
    ...     "porosity": "26.8 %",
    ...     "mineral": "quartz",
    ...     "liquid": "water",
    ...     "gas": {"bulk_modulus": "0.142 MPa", "density": "1.2 kg/m3"},
    ...     "data": {
    ...         "Sw (%)": [0, 20, 40, 60, 80, 100],
    ...         "Vp (m/s)": [3087, 3110, 3160, 3230, 3310, 3401],
    ...         "Vs (m/s)": [1999, 1990, 1984, 1975, 1969, 1959],
    ...     },
    ... }
    >>> fit = labfit.fit(sample, model="brie", parameters={"connected_fraction": 1})
    >>> list(fit.values)
    ['connected_fraction', 'kappa', 'exponent', 'k_dry', 'mu_dry']
    """
    samples = _samples_to_fit(sample, is_joint=shared is not None)
    moved: dict[str, float] = {}
    if len(samples) == 1:
        parameters, moved = _own_parameters(parameters, samples[0])
    keywords = given(model=model, theory=theory, solid=solid, frame=frame, transition=transition)
    keywords |= given(observables=observables, waves=waves, parameters=parameters, shared=shared)
    keywords |= given(exclude=exclude, constants=constants, outliers=outliers, intervals=intervals, seed=seed)
    return Fit(FreshFit(Recipe(samples if len(samples) > 1 else samples[0], keywords | misspelt, moved), {}))


def lmfit_model(
    sample: SampleSource,
    *,
    model: str | None = None,
    theory: Theory | None = None,
    solid: Solid | None = None,
    frame: str | None = None,
    transition: Transition | None = None,
    observables: Names | None = None,
    waves: Names | None = None,
    parameters: Parameters | None = None,
    exclude: Exclusions | None = None,
    seed: int | None = None,
    **other_settings: object,
) -> LabfitModel:
    """Make the lmfit.Model of a sample's rock, to use with lmfit's own methods, samplers and composite models.

    It is the function that `fit` evaluates. Its independent variables are `sw`, as fractions, and `wave`, which is
    an observable's key such as "vp", or an array of them with one for each value. If the sample's rows differ in
    `frequency` or `effective_pressure`, so is that. It gives SI; where no frame can exist, zero, or −1 for a ratio.

    Parameters
    ----------
    sample : str, path, mapping or Sample
        As for `fit`.
    model, theory, solid, frame, transition, parameters : optional
        As for `fit`.
    observables, waves : str or list of str, optional
        What you mean to fit, as for `fit`. That decides whether `mu_dry` and any background are parameters.
    exclude : int or list, optional
        As for `fit`. The model holds no data, so this bears only on the dry point.
    seed : int, optional
        Of the search in `guess`.
    **other_settings
        `constants`, `outliers` and `intervals` are accepted and not used, so that one set of keywords serves this
        and `fit`.

    Returns
    -------
    lmfit.Model
        It can be pickled. `make_params()` has starts and bounds in SI, with 10⁶ in place of κ's infinity. The zone
        keeps its order through ``sw_end = sw_onset + zone_share * (1 - sw_onset)``. The rock's constants, such as
        `porosity` and `liquid_bulk_modulus`, are there too, and are fixed even if they have a ±. `guess` runs
        labfit's global search.

    Raises
    ------
    InputError
        If the sample or a setting is at fault.

    Examples
    --------
    >>> import labfit
    >>> sample = labfit.load_sample("boise-sandstone")
    >>> model = labfit.lmfit_model(sample, theory="geertsma-smit", solid="raymer", frame="dry-point")
    >>> params = model.guess(sample.vp, sw=sample.sw, wave="vp")
    >>> result = model.fit(sample.vp, params, sw=sample.sw, wave="vp")
    >>> print(f"{result.residual.std():.0f} m/s")
    5 m/s
    """
    from ..lmfit_bridge.rock_fit import as_lmfit_model

    loaded = load_sample(sample)
    parameters, moved = _own_parameters(parameters, loaded)
    keywords = given(model=model, theory=theory, solid=solid, frame=frame, transition=transition)
    keywords |= given(observables=observables, waves=waves, parameters=parameters)
    settings = read_settings(keywords | given(exclude=exclude, seed=seed) | other_settings, "lmfit_model")
    return as_lmfit_model(set_up(loaded, settings, moved), value_of(settings, "seed", 0))


def predict(
    sample: SampleSource,
    sw: ArrayLike,
    *,
    frequency: ArrayLike | None = None,
    effective_pressure: ArrayLike | None = None,
    model: str | None = None,
    theory: Theory | None = None,
    solid: Solid | None = None,
    transition: Transition | None = None,
    parameters: Parameters | None = None,
    exclude: Exclusions | None = None,
    **other_settings: object,
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Compute a model's velocities for given parameters, with no fit.

    Parameters
    ----------
    sample : str, path, mapping or Sample
        As for `fit`.
    sw : float or array
        Saturations, as fractions. NaN gives NaN.
    frequency, effective_pressure : float, str or array, optional
        As for `Fit.predict`.
    model, theory, solid, transition : str, optional
        As for `fit`. If `parameters` are all the `values` of a fit, they default to that fit's.
    parameters : mapping
        A value for each of the model's parameters, in SI or as text with a unit. Without `k_dry` and `mu_dry`, or
        those of the pressure law, the frame is the dry point's. An uncertain constant may be among them, as it is
        among a fit's `values`.
    exclude : int or list, optional
        As for `fit`. It bears only on the dry point.
    **other_settings
        The other keywords of `fit` are accepted and change nothing, so that one set of keywords serves both.

    Returns
    -------
    vp, vs : float or array
        In m/s, in the shape that the conditions broadcast to.

    Raises
    ------
    InputError
        If a parameter is lacking, or no such rock can exist.

    Examples
    --------
    The curve starts at the measured dry Vs of 1999 m/s:

    >>> import labfit
    >>> parameters = {"kappa": 2, "connected_fraction": 0.9}
    >>> vp, vs = labfit.predict("boise-sandstone", [0, 0.5, 1], model="patchy", parameters=parameters)
    >>> print(vp.shape, f"{vs[0]:.0f} m/s")
    (3,) 1999 m/s
    """
    loaded = load_sample(sample)
    parameters, moved = _own_parameters(parameters, loaded)
    keywords = given(model=model, theory=theory, solid=solid, transition=transition)
    keywords |= given(parameters=parameters, exclude=exclude) | other_settings
    inherited, on_settings = inherited_settings(loaded, keywords)
    for note in on_settings:
        warnings.warn(note, stacklevel=2)
    conditions = {"sw": given_values("sw", sw, "predict, sw")}
    conditions |= given_conditions("predict", frequency=frequency, effective_pressure=effective_pressure)
    curves, check_conditions = predicted(loaded, conditions, keywords | inherited, moved)
    for note in check_conditions:
        warnings.warn(note, stacklevel=2)
    return curves["vp"][()], curves["vs"][()]  # which makes a plain number of an array with no axes


def run(
    *targets: SampleSource | Sequence[SampleSource],
    jobs: int = 1,
    executor: Executor | None = None,
    plugins: PathLike | Collection[PathLike] = (),
    model: str | None = None,
    theory: Theory | None = None,
    solid: Solid | None = None,
    frame: str | None = None,
    transition: Transition | None = None,
    observables: Names | None = None,
    waves: Names | None = None,
    parameters: Parameters | None = None,
    exclude: Exclusions | None = None,
    constants: Constants | None = None,
    outliers: Outliers | None = None,
    intervals: Intervals | None = None,
    seed: int | None = None,
    shared: Names | None = None,
    tests: Mapping[str, Mapping[str, object]] | None = None,
    vary: Mapping[str, object] | None = None,
    **misspelt: Never,
) -> Results:
    """Run many fits and rank them, as `labfit fit` does, but write nothing.

    Parameters
    ----------
    *targets : str, path, mapping or Sample, or lists of them
        Specs, sample files, folders of them, bundled names such as "thesis", samples, or saved results. A mapping
        has the keys of a sample file or of a spec. A spec is fitted as it says, a bare sample with every model that
        it has the inputs for, and results again as they were.
    jobs : int, optional
        The number of processes. With more than 1, a script on Windows or macOS needs ``if __name__ == "__main__":``.
    executor : concurrent.futures.Executor, optional
        Runs the fits instead, such as one of dask's.
    plugins : path or list of paths, optional
        Python files that declare models. Those are known to this run alone.
    model, theory, solid, frame, transition, observables, waves, parameters : optional
        As for `fit`. They hold for every fit, over what a spec says; `parameters` are merged with the spec's.
    exclude, constants, outliers, intervals, seed : optional
        Likewise.
    shared : str or list of str, optional
        The parameters that the samples of a joint fit have in common.
    tests : mapping, optional
        By name, the simpler settings of each test, as `Fit.test` takes them.
    vary : mapping, optional
        Other choices to fit under, as `Fit.sensitivity` takes them. An empty one leaves out the standard choices,
        which the best fit of a bare sample otherwise gets.
    **misspelt
        A constant of the samples, such as `porosity`, is set to that value. Any other keyword is refused.

    Returns
    -------
    Results
        A file or fit that fails, or an interruption, gives a warning and is recorded in them.

    Raises
    ------
    InputError
        If nothing can be fitted.

    Examples
    --------
    >>> import labfit
    >>> results = labfit.run("ottawa-sand", "boise-sandstone", model="brie", intervals="none")
    >>> results.to_frame()["sample"].tolist()
    ['ottawa-sand', 'boise-sandstone']
    """
    if not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"run: jobs is {jobs!r}. Give a whole number, 1 or more.")
    keywords = given(model=model, theory=theory, solid=solid, frame=frame, transition=transition)
    keywords |= given(observables=observables, waves=waves, parameters=parameters)
    keywords |= given(exclude=exclude, constants=constants, outliers=outliers, intervals=intervals, seed=seed)
    keywords |= given(shared=shared, tests=tests, vary=vary) | misspelt
    plan = plan_run(_flattened(targets), _as_paths(plugins), lambda: read_overrides(keywords, "run"))
    is_slow = any(task.intervals == "posterior" or value_of(task.request.settings[0], "tests") for task in plan.tasks)
    with sampling_bar(is_slow, "Fitting") as progress:
        record = execute(plan, progress=progress, jobs=jobs, executor=executor)
    notes = record.notes + [tables.failure_text(failure) for failure in record.failures]
    if record.partial:
        notes.append(f"This is a partial run: {record.partial}.")
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return Results(record, plan.inputs, plan.declarations)


def load_results(*paths: PathLike, plugins: PathLike | Collection[PathLike] = ()) -> Results:
    """Read saved results, of this release or any earlier one. Nothing is fitted again.

    Parameters
    ----------
    *paths : str or path
        Files that `labfit fit` or `Results.save` wrote. Several are merged, and their fits to the same values are
        ranked together.
    plugins : path or list of paths, optional
        Python files that declare the fits' models. Only `Fit.predict` needs them, and interpolates without.

    Returns
    -------
    Results

    Raises
    ------
    InputError
        If a file is damaged, or holds something else.

    Examples
    --------
    >>> import labfit
    >>> path = labfit.run("thesis/boise-sandstone").save("boise.results.json")
    >>> list(labfit.load_results(path).to_dict()["samples"])
    ['boise-sandstone']
    """
    if not paths:
        raise InputError("load_results: name at least one .results.json file.")
    record = merge([storage.read_results(Path(path)) for path in paths])
    return Results(record, declarations=declared_in(_as_paths(plugins)))


def run_study(study: PathLike | Mapping[str, object]) -> Study:
    """Run a field study, as `labfit field` does, but write nothing.

    Parameters
    ----------
    study : str, path or mapping
        A bundled name such as "capillary", the path of a study file, or a mapping with such a file's keys.

    Returns
    -------
    Study

    Raises
    ------
    InputError
        If the study's file, or a table that it names, is at fault.

    Examples
    --------
    >>> import labfit
    >>> labfit.run_study("capillary").to_dict()["study"]
    'capillary'
    """
    return Study(read_study(study))


def _samples_to_fit(source: SampleSource | Sequence[SampleSource], *, is_joint: bool) -> tuple[Sample, ...]:
    """Those of a joint fit each get an id of their own."""
    if isinstance(source, Mapping) and is_spec(Document(source, "")):
        raise InputError("fit: this has the keys of a spec, and not those of a sample. Give a spec to labfit.run.")
    if isinstance(source, str) or not isinstance(source, Sequence):
        if not is_joint:
            return (load_sample(source),)
        source = [source]
    if not source:
        raise InputError("fit: the list is empty. Name at least one sample.")
    names = SampleNames({})
    return tuple(names.unique(sample) for one in source for sample in load_samples(one))


def _as_paths(paths: PathLike | Collection[PathLike]) -> list[Path]:
    if isinstance(paths, str | os.PathLike):
        return [Path(paths)]
    return [Path(path) for path in paths]


def _own_parameters(parameters: Parameters | None, sample: Sample) -> tuple[Parameters | None, dict[str, float]]:
    """So that all the values of a fit may be passed, with its constants. What is no mapping is refused later."""
    if isinstance(parameters, Mapping):
        return apart_from_constants(parameters, sample)
    return parameters, {}


def _flattened(targets: Sequence[SampleSource | Sequence[SampleSource]]) -> list[SampleSource]:
    flat: list[SampleSource] = []
    for target in targets:
        if isinstance(target, Sequence) and not isinstance(target, str):
            flat += target
        else:
            flat.append(target)
    return flat
