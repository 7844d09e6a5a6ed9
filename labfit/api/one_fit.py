"""One fit."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any, Never

from numpy.typing import ArrayLike

from ..analysis.questions.sensitivity import run_choices
from ..analysis.questions.tests import run_test
from ..analysis.saved_curves import SavedCurve
from ..analysis.setup.questions import Choices
from ..analysis.setup.variants import other_choices, simpler_fit, standard_choices
from ..console import printable
from ..errors import InputError, unknown
from ..pickles import Reduced, plain
from ..quantities.asked_conditions import given_conditions
from ..reading.yaml.document import Document
from ..reading.yaml.overrides import read_overrides
from ..reading.yaml.settings import Given, Solid, Theory, Transition, read_settings
from ..results import tables
from ..results.answers.sentences import describe_fits, describe_rocks
from ..results.answers.summary import Line, Paragraph, advice_to_show, as_text, warnings_on_data
from ..results.dry_and_wet.sentences import plugs_of
from ..results.notes_shown import gravest, plain_notes, warnings_on_best_fits
from ..results.order import drawn_observables
from ..results.records import FitRecord, RunRecord, SampleRecord
from ..results.simpler_fits import answers_to_tests
from ..results.storage import run_of
from .evidence import Evidence
from .fit_contents import FreshFit, Recipe, SavedFit
from .keywords import Names, Parameters, given
from .sampling_bar import sampling_bar

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from ..lmfit_bridge.search_result import SearchResult


def as_names(names: str | Sequence[str] | None) -> list[str]:
    """One name, several or none, as a list."""
    if names is None:
        return []
    if isinstance(names, str) or not isinstance(names, Iterable):
        return [str(names)]
    return [str(name) for name in names]


class Fit:
    """One fit, from `labfit.fit` or `Results.fits`.

    Print it for its finding, parameters, statistics and warnings; a notebook shows its plot too. It can be pickled.

    Examples
    --------
    >>> import labfit
    >>> fit = labfit.fit("boise-sandstone", model="patchy")
    >>> list(fit.values)
    ['kappa', 'connected_fraction', 'k_dry', 'mu_dry']
    """

    def __init__(self, contents: FreshFit | SavedFit) -> None:
        self._contents = contents

    @property
    def label(self) -> str:
        """Its name among the fits of its sample: "best" from `labfit.fit`."""
        return self._contents.label

    @property
    def samples(self) -> list[str]:
        """The id of its sample, or those of a joint fit's."""
        return list(self._contents.sample_ids)

    @property
    def values(self) -> dict[str, float]:
        """The fixed and fitted parameters by name, in SI, as `labfit.predict` takes them.

        They remember this fit's model, theory and solid. A modulus that comes from the dry point is not among them,
        unless an outlier was set aside. An uncertain constant is.
        """
        return dict(self._contents.values)

    @cached_property
    def budget(self) -> "DataFrame | None":
        """The error budget, or None for a fit without intervals.

        It has a row for each varied parameter of the model, and a column for each source of error: "scatter", "sw",
        each constant, and their "total". A cell is one standard deviation in SI, by linear estimate. A constant that
        has no ± counts with its typical one, though the fit's intervals leave that out.
        """
        import pandas

        budget = self._contents.budget
        if budget is None:
            return None
        table = pandas.DataFrame.from_dict(budget.deviations, orient="index")
        table = table.reindex(index=list(budget.intervals), columns=budget.sources)
        return table.assign(total=(table**2).sum(axis=1, skipna=False) ** 0.5)

    @cached_property
    def draws(self) -> "DataFrame | None":
        """Draws from the posterior under `intervals="posterior"`, and otherwise None.

        It has a row for each, and a column in SI for each varied parameter and each estimated noise level, such as
        "noise_vp". If the sampling has not converged, they come with a warning.
        """
        import pandas

        posterior = self._contents.draws
        if posterior is None:
            return None
        draws, has_converged = posterior
        if not has_converged:
            warnings.warn(
                next(note.text for note in self._record.notes_found if note.kind == "not-converged"), stacklevel=3
            )
        return pandas.DataFrame(draws)

    @cached_property
    def lmfit(self) -> "SearchResult":
        """The fit as an lmfit ModelResult, of the model that `labfit.lmfit_model` gives.

        Evaluate it with `.eval(sw=..., wave="vp")`. Its `intervals` and `statuses` are labfit's, by parameter.
        A fit that was pickled is fitted again for this, and one from `Results` has none.
        """
        from ..lmfit_bridge.rock_fit import as_lmfit_result

        contents = self._contents
        if len(contents.sample_ids) > 1:
            raise AttributeError("A joint fit has no lmfit result. Fit one sample for that.")
        if contents.recipe is None:
            raise AttributeError("Results keep no lmfit result. Use labfit.fit(sample, ...).lmfit, which fits again.")
        fresh = contents if isinstance(contents, FreshFit) else FreshFit(contents.recipe, contents.declared)
        return as_lmfit_result(fresh.task, fresh.estimate)

    def to_dict(self) -> dict[str, Any]:
        """The whole fit, as one entry of a results file's "fits".

        Returns
        -------
        dict
            In SI, with the text "inf" for infinity. Under "parameters" each has its "value", 95 % "interval" and
            "status"; "statistics" has "rms_vp", "aicc" and others; and "warnings" has the warnings.

        Examples
        --------
        >>> import labfit
        >>> labfit.fit("boise-sandstone").to_dict()["parameters"]["sw_end"]["status"]
        'determined'
        """
        return self._record.model_dump(mode="json")

    def predict(
        self,
        sw: ArrayLike | None = None,
        *,
        frequency: ArrayLike | None = None,
        effective_pressure: ArrayLike | None = None,
        fluid: str | Sequence[str] | Mapping[str, Any] | None = None,
        sample: str | None = None,
    ) -> "DataFrame":
        """Compute the fitted curve and its 95 % band.

        It warns of a frequency or pressure beyond those that were measured, and of one that the model does not depend
        on. A fit from labfit 1.0, or one whose plug-in is not loaded, interpolates its saved curve, and says so.

        Parameters
        ----------
        sw : float or array, optional
            Saturations, as fractions; NaN gives NaN. By default those of the plots and the curves file.
        frequency, effective_pressure : float, str or array, optional
            In Hz and Pa, or as text such as "30 Hz" and "25 MPa". They broadcast against `sw`. By default they are
            the sample's or, if its rows differ in them, the middle level.
        fluid : str, list of str or mapping, optional
            A liquid in place of the sample's, or a gas in place of its gas: one that its rows are in, a key of its
            `fluids:`, a material that labfit knows, or a mapping such as {"material": "brine", "salinity": "5 %"}.
            A list broadcasts against `sw`. By default it is the sample's own.
        sample : str, optional
            The id of one of a joint fit's samples. Without it they follow each other, named in a column "sample".

        Returns
        -------
        pandas.DataFrame
            A row for each point, in SI: "sw", "vp", "vp_low", "vp_high", "vs", "vs_low" and "vs_high". The band is NaN
            if the fit has no intervals. Any other observable that the model has follows likewise, such as
            "inverse_qp"; and last, a "frequency", "effective_pressure" or "fluid" that is given or differs between
            the rows.

        Examples
        --------
        >>> import labfit
        >>> curve = labfit.fit("boise-sandstone").predict([0, 0.5, 1])
        >>> curve["vp"].round(-1).tolist()
        [3090.0, 3150.0, 3400.0]
        >>> seismic = labfit.fit("made-up-sweep", model="squirt").predict(1, frequency="30 Hz")
        >>> seismic[["sw", "frequency"]].values.tolist()
        [[1.0, 30.0]]
        """
        import pandas

        if sample is not None and sample not in self.samples:
            raise InputError(f"predict: {unknown('sample', sample, self.samples)}")
        conditions = given_conditions("predict", sw=sw, frequency=frequency, effective_pressure=effective_pressure)
        by_sample = {}
        for sample_id in [sample] if sample else self.samples:
            columns, notes = self._curves[sample_id].at(conditions, fluid)
            by_sample[sample_id] = pandas.DataFrame(columns)
            for note in notes:
                warnings.warn(note, stacklevel=2)
        if len(by_sample) == 1:
            return by_sample.popitem()[1]
        return pandas.concat(by_sample, names=["sample"]).reset_index("sample").reset_index(drop=True)

    def test(
        self,
        *,
        parameters: Parameters | None = None,
        shared: Names | None = None,
        model: str | None = None,
        theory: Theory | None = None,
        solid: Solid | None = None,
        frame: str | None = None,
        transition: Transition | None = None,
        seed: int | None = None,
        **misspelt: Never,
    ) -> Evidence:
        """Test whether the data need this fit, or would do with a simpler one.

        The simpler fit is this one with the given settings laid over it. Up to 199 data sets are simulated from it,
        and both fits are searched afresh in each. That takes some seconds, or a minute or more with errors in Sw.

        Parameters
        ----------
        parameters : mapping, optional
            Those to fix, besides any that the fit does, as in ``{"kappa": math.inf}``.
        shared : str or list of str, optional
            Those that the samples of a joint fit are to have in common, besides any that they have.
        model, theory, solid, frame, transition : str, optional
            As for `labfit.fit`, in place of the fit's own.
        seed : int, optional
            Of the simulations; by default the fit's.
        **misspelt
            Any other keyword is refused.

        Returns
        -------
        Evidence
            Print it for the answer. It has `p_value`, `p_interval`, `simulations`, and for shared parameters their
            `differences`. A large p is no evidence against the simpler fit, and no proof of it either.

        Raises
        ------
        InputError
            If the settings leave no fewer parameters to vary, or fit other values.

        Examples
        --------
        >>> import labfit
        >>> fit = labfit.fit("boise-sandstone", model="brie")
        >>> fit.test(model="uniform").p_value
        0.005
        """
        keywords = given(parameters=parameters, shared=shared, model=model, theory=theory, solid=solid, frame=frame)
        keywords |= given(transition=transition, seed=seed) | misspelt
        task = self._contents.task
        simpler = simpler_fit(task, "", Given(read_settings(keywords, "test"), Document(keywords, "test"), ()))
        with sampling_bar(True, "Simulating") as progress:
            found = run_test(task, simpler, lambda share: progress(share, 1))
        return Evidence(found, self._record, self._samples)

    def sensitivity(self, vary: Mapping[str, Any] | None = None) -> "DataFrame":
        """Fit again under other choices, one at a time, to see how far the parameters rest on them.

        Parameters
        ----------
        vary : mapping, optional
            A list of values for each setting, parameter or constant, as in
            ``{"solid": ["raymer", "mineral"], "mineral.bulk_modulus": ["33 GPa", "40 GPa"]}``. By default the other
            values of "theory", "solid" and "transition".

        Returns
        -------
        pandas.DataFrame
            A row for each choice, under a label such as "solid: mineral": its "aicc"; "delta_aicc" above this fit's,
            which is NaN if it is fitted to other values; and each parameter in SI.

        Raises
        ------
        InputError
            If a key or a value is at fault.

        Examples
        --------
        >>> import labfit
        >>> table = labfit.fit("boise-sandstone").sensitivity({"solid": ["hashin-shtrikman", "mineral"]})
        >>> table["connected_fraction"].round(2).to_dict()
        {'solid: hashin-shtrikman': 0.51, 'solid: mineral': 0.62}
        """
        import pandas

        task = self._contents.task
        if vary is None:
            choices = Choices(standard_choices(task), are_standard=True)
        else:
            choices = Choices(other_choices(task, read_overrides({"vary": vary}, "sensitivity")["vary"]), False)
        found = run_choices(task, self._record.statistics, choices).choices
        rows = [{"aicc": choice.aicc, "delta_aicc": choice.gap, **choice.held, **choice.values} for choice in found]
        columns = dict.fromkeys(["aicc", "delta_aicc", *self._record.model_parameters, *chain(*rows)])
        labels = pandas.Index([choice.label for choice in found], name="choice")
        return pandas.DataFrame(rows, labels, list(columns), dtype=float)

    def plot(
        self,
        observable: str | Sequence[str] | None = None,
        ax: "Axes | Sequence[Axes] | None" = None,
        *,
        limits: bool = False,
        band: bool = True,
        along: str | None = None,
    ) -> "Figure | Axes | Sequence[Axes]":
        """Draw the measurements and the fitted curve, in the style of your rcParams.

        The plot runs along the condition with the most levels, and has a curve for each level of the others.
        Stated errors are drawn as bars. Values that were not fitted are hollow, and a curve that was only predicted
        says so in its label.

        Parameters
        ----------
        observable : str or list of str, optional
            Such as "vp" or "inverse_qp". By default all that was measured, with both velocities or neither; or on a
            single `ax`, the first that was fitted.
        ax : matplotlib.axes.Axes or several, optional
            One for each observable. By default a new figure is made, which `plt.show()` shows.
        limits : bool, optional
            Whether to add Vp of the fitted frame under uniform, patchy and segregated saturation.
        band : bool, optional
            Whether to shade the 95 % band.
        along : {"sw", "sg"}, optional
            With "sg", a plot against saturation runs along that of the gas, as is usual for a CO2 flood.

        Returns
        -------
        matplotlib.figure.Figure or Axes
            The new figure, to be saved with `.savefig(path)`; or `ax`, if that was given.

        Examples
        --------
        >>> import labfit
        >>> import matplotlib.pyplot as plt
        >>> figure, ax = plt.subplots()
        >>> for model in ("patchy", "brie"):
        ...     _ = labfit.fit("boise-sandstone", model=model).plot("vp", ax, band=False)
        >>> ax.get_legend_handles_labels()[1]
        ['Boise sandstone', 'patchy', 'brie']
        """
        from ..plots.figures.on_screen import plot
        from ..plots.figures.panels import Choice

        fits = {sample_id: [self._record] for sample_id in self.samples}
        observables = as_names(observable)
        if not observables and len(fits) == 1 and (ax is None or isinstance(ax, Iterable)):
            observables = drawn_observables(self._samples[self.samples[0]], self._record.series[0])
        return plot(Choice(self._samples, fits, observables, False, limits, band, "plot", along), ax)

    @property
    def _record(self) -> FitRecord:
        return self._contents.record

    @property
    def _samples(self) -> Mapping[str, SampleRecord]:
        return self._contents.samples

    @cached_property
    def _curves(self) -> dict[str, SavedCurve]:
        return {
            series.sample: SavedCurve(self._samples, self._record, series, self._contents.declared)
            for series in self._record.series
        }

    def __reduce__(self) -> Reduced:
        contents = self._contents
        run = RunRecord(name="", versions={}, samples=dict(self._samples), fits=[self._record]).model_dump()
        recipe = contents.recipe and tuple(contents.recipe)
        return plain(
            "Fit", run=run, declared=contents.declared, values=self.values, draws=contents.draws, recipe=recipe
        )

    @classmethod
    def _restored(cls, run: dict[str, Any], recipe: tuple[Any, ...] | None, **fields: Any) -> "Fit":
        record = run_of(run)
        return cls(SavedFit(record.fits[0], record.samples, recipe=Recipe(*recipe) if recipe else None, **fields))

    def _shown(self) -> tuple[str, list[Paragraph]]:
        """Its title; and its finding, tables and notes."""
        record, samples = self._record, [self._samples[sample_id] for sample_id in self.samples]
        run = RunRecord(
            name="", versions={}, samples=dict(self._samples), fits=[record.model_copy(update={"same_as": None})]
        )
        plugs = plugs_of(run)
        answer = [*describe_rocks(run, run.fits, plugs, named=False), describe_fits(run, run.fits)]
        constants = [key for key in record.parameters if record.parameters[key].stated]
        parameters: Paragraph = [tables.with_keys(tables.parameter_table(record), record.model_parameters)]
        parameters += [Line(note) for note in [tables.parameter_note(record)] if note]
        paragraphs: list[Paragraph] = [[Line(text) for text in answer], parameters]
        if constants:
            paragraphs.append([tables.with_keys(tables.constants_table(record), constants)])
        paragraphs.append([tables.statistics_table([record])])
        paragraphs.append([Line(text) for text in answers_to_tests(run.fits, run.samples)])

        on_fit = warnings_on_best_fits([run.fits], with_budget=False)
        notes: Paragraph = [Line(text, "!") for text in gravest(warnings_on_data(run, plugs), on_fit, ".to_dict()")]
        notes += [Line(text) for text in dict.fromkeys(note for sample in samples for note in plain_notes(sample))]
        notes += [Line(text, ">") for text in [advice_to_show(run.fits)] if text]
        return f"{' + '.join(sample.name for sample in samples)}: {record.model}", [*paragraphs, notes]

    def __repr__(self) -> str:
        title, paragraphs = self._shown()
        return printable(as_text([[Line(title)], *paragraphs]))

    def _repr_html_(self) -> str:
        from ..plots.notebook import as_html, fit_figure, png_of

        title, paragraphs = self._shown()
        return as_html(title, chain(*paragraphs), [png_of(fit_figure(self._samples, self._record))])
