"""The paragraph that says how a run's fits were made, in words that a paper can take over.

Each sentence is made from the fits' own records. Where they differ in a setting, it says which fits are the exception.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from ...fitting.outliers import CHANCE
from ...quantities.constants import SETTABLE, TYPICAL_SW_ERROR
from ...quantities.observables import ATTENUATIONS, VELOCITIES
from ...results.declared import changes_of, description_of_model, frame_of
from ...results.order import in_table_order
from ...results.ranking import WIDE_LEAD
from ...results.records import FitRecord, Material, ParameterRecord, RunRecord, SampleRecord, SeriesRecord
from ...results.tables import parameters_of, shared_parameters
from ...results.wording import label_of, name_of, noun_of, spoken, value_text, with_unit
from ...words import counted, listed
from ..document import Report
from ..references import citing, describe_materials, with_citations

_MOST_NAMED = 6  # fits or samples that are the exception in one sentence
_FRAME = ("k_dry", "mu_dry")
_THEORIES = {
    "biot-high-frequency": "the high-frequency limit of Biot's theory (Biot, 1956)",
    "geertsma-smit": "an approximation to Biot's high-frequency limit (Biot, 1956; Geertsma and Smit, 1961)",
    "gassmann": "Gassmann's equation (Gassmann, 1951)",
    "biot": "Biot's theory at the frequency of each measurement (Biot, 1956; Johnson et al., 1987)",
}
_SOLIDS = {
    "hashin-shtrikman": "softened the solid by an upper bound (Hashin and Shtrikman, 1963)",
    "raymer": "softened the solid by Raymer's rule (Raymer et al., 1980)",
    "mineral": "left the solid's modulus unchanged",
}
_CHOICES = {
    "model": "the model",
    "theory": "the theory",
    "solid": "the softening of the solid",
    "transition": "the shape of the transition",
    "frame": "the source of the dry moduli",
    "observables": "the quantities that were fitted",
    "exclude": "the rows that were left out",
}
_INTERVALS = {
    "profile": "confidence intervals (95 %) were found from the profile likelihood",
    "bootstrap": "confidence intervals (95 %) were the central percentiles of a bootstrap",
    "posterior": "credible intervals (95 %) were found by sampling the posterior with emcee "
    "(Foreman-Mackey et al., 2013), under priors that are uniform within the bounds (in the reciprocal of an "
    "unbounded parameter such as κ, and in the logarithm of a noise level or of a parameter that spans decades)",
    "none": "no intervals were computed",
}


class _Case(NamedTuple):
    """A fit as it applies to one sample."""

    fit: FitRecord
    series: SeriesRecord
    sample: SampleRecord

    @property
    def parameters(self) -> dict[str, ParameterRecord]:
        return parameters_of(self.fit, self.series.sample)


def add_methods(report: Report, run: RunRecord) -> None:
    """Adds the chapter with that paragraph."""
    report.heading("Methods")
    report.text("This paragraph is true to the settings of this run, and may be pasted into a paper.", "intro")
    sources: dict[str, str] = {}
    for series in (series for fit in run.fits for series in fit.series):
        for description in (description_of_model(series), frame_of(series).description):
            sources |= {citation: reference for citation, reference in description.cites.items() if reference}
    report.text(citing(report, methods_paragraph(run), sources), "intro")


def methods_paragraph(run: RunRecord) -> str:
    """The paragraph as plain text."""
    cases = [_Case(fit, series, run.samples[series.sample]) for fit in run.fits for series in fit.series]
    fitted = [case for case in cases if not case.fit.is_reference]
    program = f"labfit {run.versions.get('labfit', '')}".strip()
    if not fitted:
        opening = f"Velocities were computed against liquid saturation from given parameters with {program}."
        return " ".join(filter(None, [opening, *_describe_physics(cases)]))

    sentences = [
        f"The measurements were fitted with {program} by weighted least squares, in a global search within the "
        "parameters' bounds.",
        _sentence(fitted, _observables),
        _sentence(fitted, _backgrounds),
        *_describe_physics(fitted),
        _describe_joint_fits(fitted),
        *_describe_errors(fitted),
        *_describe_left_out(fitted),
        _sentence(fitted, _intervals),
        _describe_ranking(fitted),
        _describe_tests(fitted),
        _describe_choices(fitted),
        _describe_references(cases),
    ]
    return " ".join(filter(None, sentences))


def _sentence(cases: Sequence[_Case], words_for: Callable[[_Case], str]) -> str:
    """A sentence on what holds for most cases, and one on each exception. Empty words need no mention."""
    by_words: dict[str, list[_Case]] = {}
    for case in cases:
        by_words.setdefault(words_for(case), []).append(case)
    sentences = []
    for position, (words, some) in enumerate(sorted(by_words.items(), key=lambda group: -len(group[1]))):
        if words and "" in by_words:  # so nothing is usual, and each needs to say where it holds
            words = f"{_scope(some, cases)}, {words}"
        elif position and words:
            words = f"{_scope(some, cases)}, however, {words}"
        if words:
            sentences.append(f"{words[0].upper() if words[0].isascii() else words[0]}{words[1:]}.")
    return " ".join(sentences)


def _scope(some: Sequence[_Case], cases: Sequence[_Case]) -> str:
    """Names some of the cases as briefly as tells them from the rest: by their fits, their samples, or both."""
    chosen = {id(case) for case in some}  # comparing whole records would be slow
    rest = [case for case in cases if id(case) not in chosen]
    namings: list[Callable[[_Case], str]] = [
        lambda case: f"'{case.fit.label}'",
        lambda case: case.sample.name,
        lambda case: f"'{case.fit.label}' of {case.sample.name}",
        lambda case: f"'{case.fit.label}' of {' + '.join(case.fit.samples)}",
    ]
    for naming in namings:
        names = list(dict.fromkeys(naming(case) for case in some))
        if len(names) <= _MOST_NAMED and not any(naming(case) in names for case in rest):
            return f"for {listed(names)}"
    return f"for {len(some):,} of the {len(cases):,} curves"


def _labels(keys: Iterable[str]) -> list[str]:
    return [label_of(key) for key in in_table_order(set(keys))]


def _observables(case: _Case) -> str:
    varied = [noun_of(key) for key, column in case.sample.conditions.items() if column.min() < column.max()]
    return f"the fit was to {listed(_labels(case.series.waves))} against {listed(varied or ['saturation'])}"


def _backgrounds(case: _Case) -> str:
    if set(case.series.waves).isdisjoint(ATTENUATIONS):
        return ""
    return "a constant background was added to the model's 1/Q"


def _transition(case: _Case) -> str:
    return "the transition across the zone was a logistic curve" if case.series.transition == "smooth" else ""


def _width(case: _Case) -> str:
    is_wide = case.series.is_builtin and "squirt_width" in case.parameters
    return "the relaxation was spread over a range of frequencies (Cole and Cole, 1941)" if is_wide else ""


def _changes(case: _Case) -> str:
    if not changes_of(case.parameters):
        return ""
    return "the liquid was allowed to change the frame's moduli, in proportion to its saturation"


def _fluids(case: _Case) -> str:
    if not case.sample.fluid_by_row:
        return ""
    return "each measurement was modelled with its own pore fluid, and all with one frame"


def _describe_physics(cases: Sequence[_Case]) -> list[str]:
    with_closed_pores = [case for case in cases if _may_have_closed_pores(case)]
    return [
        _describe_models(cases),
        _sentence(cases, lambda case: f"the moduli followed {_theory(case)}"),
        _sentence(with_closed_pores, lambda case: f"any disconnected pores {_SOLIDS[case.series.solid]}"),
        _sentence(cases, _transition),
        _sentence(cases, _width),
        _sentence(cases, _frame),
        _sentence(cases, _changes),
        _sentence(cases, _fluids),
        _sentence(cases, _fixed),
        _sentence(cases, _confined),
        describe_materials(material for case in cases for material in _materials(case.sample)),
    ]


def _materials(sample: SampleRecord) -> list[Material]:
    return [sample.mineral, *(fluid for one in sample.every_filling for fluid in (one.liquid, one.gas))]


def _describe_models(cases: Sequence[_Case]) -> str:
    """Models that are compared are listed. Where each sample has one model, it says which has which."""
    pairs = dict.fromkeys((case.series.sample, _model(case)) for case in cases)
    if len(pairs) == len({sample_id for sample_id, _ in pairs}):
        return _sentence(cases, lambda case: f"the model was {_model(case)}")
    return f"The models were {listed(list(dict.fromkeys(model for _, model in pairs)))}."


def _model(case: _Case) -> str:
    description = description_of_model(case.series)
    return with_citations(description.words or f"the user-defined '{case.series.model}'", description.cites)


def _theory(case: _Case) -> str:
    """A plug-in that is declared without `biot` is offered Gassmann's equation, but need not use it."""
    if not case.series.is_builtin and "kappa" not in case.parameters:
        return "that model's own equations"
    return _THEORIES[case.series.theory]


def _may_have_closed_pores(case: _Case) -> bool:
    fraction = case.parameters.get("connected_fraction")
    return fraction is not None and (fraction.bounds is not None or fraction.value < 1)


def _frame(case: _Case) -> str:
    frame = frame_of(case.series)
    if frame.follows_pressure:
        derived = [key for key, parameter in case.parameters.items() if parameter.derived]
        return with_citations(frame.words(derived), frame.description.cites)
    bulk, shear = (_origin(case.parameters.get(key), case.sample) for key in _FRAME)
    if bulk == shear:
        return f"the dry moduli were {bulk}"
    return f"the dry bulk modulus was {bulk}, and the dry shear modulus {shear}"


def _origin(modulus: ParameterRecord | None, sample: SampleRecord) -> str:
    if modulus is None or modulus.bounds:
        return "fitted"
    if modulus.from_poisson_ratio and "poisson_ratio" in sample.dry:
        return f"derived with a dry Poisson's ratio of {sample.dry['poisson_ratio']:g}"
    return "taken from the dry rock's velocities" if modulus.derived else f"held at {value_text(modulus)}"


def _confined(case: _Case) -> str:
    clauses = []
    for key, parameter in case.parameters.items():
        if parameter.confined and parameter.bounds:
            bounds = with_unit(parameter, *parameter.bounds)
            clauses.append(f"{spoken(key, parameter)} was confined to the range {bounds}")
    return listed(clauses)


def _fixed(case: _Case) -> str:
    """Under Gassmann's equation κ is infinite as a matter of course."""
    if case.fit.is_reference:
        return ""
    implied = {*_FRAME, "kappa"} if case.series.theory == "gassmann" else set(_FRAME)
    fixed = {
        key: value
        for key, value in case.parameters.items()
        if value.bounds is None and key not in implied and not value.derived
    }
    return listed([f"{spoken(key, value)} was held at {value_text(value)}" for key, value in fixed.items()])


def _describe_joint_fits(cases: Sequence[_Case]) -> str:
    def in_common(case: _Case) -> str:
        if len(case.fit.samples) == 1:
            return ""
        shared = listed([spoken(*one) for one in shared_parameters(case.fit).items()]) or "the noise levels"
        return f"the {len(case.fit.samples)} series were fitted jointly, with {shared} in common"

    return _sentence(cases, in_common)


def _describe_errors(cases: Sequence[_Case]) -> list[str]:
    return [_sentence(cases, _weights), _sentence(cases, _errors_in_sw), _sentence(cases, _constants)]


def _weights(case: _Case) -> str:
    stated = [key for key in case.series.waves if key in case.sample.errors]
    estimated = [key for key in case.series.waves if key not in stated]
    clauses = []
    if stated:
        clauses.append(f"the stated errors of {listed(_labels(stated))} were taken as known")
    if not stated:
        return "each noise level was estimated from the residuals"
    if estimated:
        clauses.append(f"the noise of {listed(_labels(estimated))} was estimated from the residuals")
    return listed(clauses)


def _errors_in_sw(case: _Case) -> str:
    sample = case.sample
    is_partly_full = any(0 < sw < 1 for row, sw in enumerate(sample.sw, 1) if row not in case.series.excluded)
    if "sw" in sample.errors:
        errors = "the stated errors"
    elif case.fit.constants == "typical" and "sw" not in sample.uncertainties and is_partly_full:
        errors = f"an assumed error of {TYPICAL_SW_ERROR}"
    else:
        return ""
    return f"{errors} in saturation entered through each point's distance to the curve"


def _constants(case: _Case) -> str:
    uncertain = {key.rpartition(".")[2]: value.stated for key, value in case.fit.parameters.items() if value.stated}
    if not uncertain:
        return "the rock's and fluids' constants were taken as exact"
    names = listed([name_of(key) for key in uncertain])
    origin = "stated"
    if any(stated.typical for stated in uncertain.values()):
        origin = "typical" if all(stated.typical for stated in uncertain.values()) else "stated or typical"
    return f"the {origin} uncertainty of the {names} was carried into the fit by Gaussian constraints"


def _describe_left_out(cases: Sequence[_Case]) -> list[str]:
    with_exclusions = {case.series.sample for case in cases if case.series.excluded}
    source = "each series" if len(with_exclusions) > 1 else "the data"
    excluded = _sentence(cases, lambda case: _excluded(len(case.series.excluded), source))
    sentences = [excluded, _sentence(cases, _outlier_test)]
    if any(case.fit.outliers == "set-aside" for case in cases):
        outliers = set()
        for case in cases:
            outliers |= {(case.series.sample, key, row) for key, rows in case.series.set_aside.items() for row in rows}
        sentences.append(f"This set aside {counted(len(outliers), 'value') if outliers else 'none'}.")
    return sentences


def _excluded(rows: int, source: str) -> str:
    return f"the fit left out {counted(rows, 'row')} of {source}" if rows else ""


def _outlier_test(case: _Case) -> str:
    if case.fit.outliers != "set-aside":
        return ""
    return (
        f"values were tested as outliers by refitting without each, at a significance of {100 * CHANCE:g} % "
        "with Bonferroni's correction"
    )


def _intervals(case: _Case) -> str:
    if case.fit.posterior and not case.fit.posterior.converged:
        return "the sampling of the posterior did not converge, and gave no intervals"
    if case.fit.intervals != "none" and not any(parameter.interval for parameter in case.fit.parameters.values()):
        return "the data were too few for intervals"
    refits = max(map(len, case.series.band_sets.values()), default=0)
    if case.fit.intervals == "bootstrap" and refits:
        return f"{_INTERVALS['bootstrap']} of {refits:,} refits"
    return _INTERVALS[case.fit.intervals]


def _describe_ranking(cases: Sequence[_Case]) -> str:
    if not any(case.fit.statistics.rank for case in cases):
        return ""
    text = (
        "Fits to the same values were ranked by the corrected Akaike information criterion (Hurvich and Tsai, 1989), "
        "with each estimated noise level counted as a parameter."
    )
    if any(case.fit.statistics.rank and case.fit.statistics.chi2 is not None for case in cases):
        text += " Where all errors were stated, its small-sample term was left out."
    if any(_may_have_one_level(case) for case in cases):
        text += " For dry and full rocks, Vp and Vs had one level, as shares of 1 to 2, where that scored better."
    return text


def _describe_tests(cases: Sequence[_Case]) -> str:
    tests = [test for case in cases for test in case.fit.tests.values()]
    if not tests:
        return ""
    text = (
        "Each simpler fit was tested by the likelihood ratio, against its distribution in up to "
        f"{max(test.simulations for test in tests)} data sets that were simulated from that fit with the same errors "
        "and uncertain constants, and in which both fits were searched afresh."
    )
    if any(test.differences for test in tests):
        text += " The intervals (95 %) of differences between series were the central percentiles of a bootstrap."
    return text


def _describe_choices(cases: Sequence[_Case]) -> str:
    names = [_name_of_choice(choice.key, case.parameters) for case in cases for choice in case.fit.choices]
    if not names:
        return ""
    return (
        f"Fits were repeated with {listed(list(dict.fromkeys(names)))} changed, one at a time; such a choice counted "
        f"towards a parameter's range unless both its AIC and its AICc were worse by more than {WIDE_LEAD:g}."
    )


def _name_of_choice(key: str, parameters: Mapping[str, ParameterRecord]) -> str:
    if key in parameters and parameters[key].stated is None:
        return spoken(key, parameters[key])
    return _CHOICES.get(key) or (spoken(SETTABLE[key]) if key in SETTABLE else f"the setting '{key}'")


def _may_have_one_level(case: _Case) -> bool:
    has_both_ends = case.series.dry_or_full and {0, 1} <= set(case.sample.sw)
    return has_both_ends and tuple(case.series.waves) == VELOCITIES and not case.sample.errors


def _describe_references(cases: Sequence[_Case]) -> str:
    """Their physics is spelt out, unless it is the only one that their sample was fitted with."""
    fitted: dict[str, set[tuple[str, str, str]]] = {}
    for case in cases:
        if not case.fit.is_reference:
            fitted.setdefault(case.series.sample, set()).add(_choices(case))

    def how(case: _Case) -> str:
        if not case.fit.is_reference:
            return ""
        words = "a curve was computed from given parameters"
        if fitted.get(case.series.sample) == {_choices(case)}:
            return f"{words}, with the same physics"
        return f"{words}, with {_physics(case)}"

    return _sentence(cases, how)


def _choices(case: _Case) -> tuple[str, str, str]:
    return case.series.model, case.series.theory, case.series.solid


def _physics(case: _Case) -> str:
    words = f"{_model(case)} under {_theory(case)}"
    if _may_have_closed_pores(case):
        words += f", where disconnected pores {_SOLIDS[case.series.solid]}"
    return words
