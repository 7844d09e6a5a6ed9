"""Tables of text that the terminal, a notebook and the PDF all show."""

from collections.abc import Sequence

from .order import by_samples, in_order
from .records import Failure, FitRecord, RunRecord, SampleRecord
from .wording import decimals, figures, interval_text, status_text, value_text, weight_text

Table = list[list[str]]  # the header first


def parameter_table(fit: FitRecord) -> Table:
    rows = [[name, value_text(p), interval_text(p), status_text(p)] for name, p in fit.parameters.items()]
    return [["Parameter", "Value", "95 % interval", "Status"], *rows]


def statistics_table(fits: Sequence[FitRecord], *, brief: bool = False) -> Table:
    """One row a fit, without the columns that are empty for all."""
    rows = []
    winners = {(fit.data_key, *sorted(fit.samples)): fit for fit in fits if fit.statistics.rank == 1}
    for fit in fits:
        own = fit.statistics
        rival = winners.get((fit.data_key, *sorted(fit.samples))) if own.rank else None
        chance = own.chi2_probability
        row = {
            "Fit": fit.label,
            "n": str(own.n),
            "k": str(own.k),
            "RMS Vp": figures(own.rms_vp),
            "RMS Vs": figures(own.rms_vs),
        }
        if not brief:
            row |= {"R² Vp": decimals(own.r2_vp, 3), "R² Vs": decimals(own.r2_vs, 2)}
        row |= {
            "χ²": figures(own.chi2),
            "P(χ²)": "<0.001" if chance is not None and chance < 1e-3 else figures(chance, 2),
        }
        if not brief:
            row |= {"AICc": decimals(own.aicc, 1), "BIC": decimals(own.bic, 1)}
        row["ΔAICc"] = decimals((own.aicc or 0.0) - (rival.statistics.aicc or 0.0) if rival else None, 1)
        row["Weight"] = weight_text(own.weight)
        if not brief:
            row |= {"CV Vp": figures(own.cv_vp), "CV Vs": figures(own.cv_vs)}
        rows.append(row)
    header = [key for key in rows[0] if any(row[key] != "–" for row in rows)]
    return [header, *([row[key] for key in header] for row in rows)]


def failure_text(failure: Failure) -> str:
    if failure.label is None:
        return failure.message
    return f"{' + '.join(failure.samples)}, fit '{failure.label}': {failure.message}."


def notes_of(sample: SampleRecord) -> list[str]:
    """The sample's warnings that do not bear on the answer. The others are among its fits' verdicts."""
    return [warning for warning in sample.warnings if warning not in sample.verdicts]


def data_verdicts(run: RunRecord, fit: FitRecord) -> list[str]:
    """Those of the fit's verdicts that are on how its data were read."""
    texts = tuple(verdict for sample in fit.samples for verdict in run.samples[sample].verdicts)
    return [warning for warning in fit.warnings if warning.endswith(texts)]  # a joint fit puts the sample's id first


def data_verdicts_of_run(run: RunRecord) -> list[str]:
    """The same of every fit, each once, and after its sample's id."""
    found = []
    for fit in run.fits:
        prefix = f"{fit.samples[0]}: " if len(fit.samples) == 1 else ""
        found += [prefix + verdict for verdict in data_verdicts(run, fit)]
    return list(dict.fromkeys(found))


def overview_table(run: RunRecord) -> Table:
    """Every fit, sample by sample with the best first."""
    groups = [in_order(group) for group in by_samples(run.fits).values()]
    if not groups:
        return [["Sample", "Fit"]]
    names = [" + ".join(group[0].samples) * (i == 0) for group in groups for i in range(len(group))]
    table = statistics_table([fit for group in groups for fit in group], brief=True)
    return [[name, *row] for name, row in zip(["Sample", *names], table, strict=True)]


def as_text(table: Table, left: int = 1) -> str:
    """In aligned columns, of which the first `left` are flush left."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = [
        "  ".join(
            cell.ljust(width) if j < left else cell.rjust(width)
            for j, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in table
    ]
    return "\n".join([lines[0], "  ".join("-" * width for width in widths), *lines[1:]])
