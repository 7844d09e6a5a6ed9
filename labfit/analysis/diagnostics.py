"""What the measurements say without a model, after Berryman and Knight."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ..physics import elastic, mixing, patches, reflection
from ..results.records import SampleRecord, SeriesRecord

CONSTANT_WITHIN = 0.05  # of the shear modulus, across the measured range
SONIC, SEISMIC = 10_000.0, 50.0


@dataclass(frozen=True)
class States:
    """Saturation states with both velocities, in order."""

    sw: Any
    vp: Any
    vs: Any
    rho: Any

    @property
    def moduli(self) -> elastic.Moduli:
        return elastic.moduli(self.vp, self.vs, self.rho)

    @property
    def ratios(self) -> elastic.LambdaRatios:
        return elastic.lambda_ratios(self.vp, self.vs)

    def end(self, which: int) -> reflection.Layer:
        """The mean of the driest (0) or the wettest (−1) rows."""
        rows = self.sw == self.sw[which]
        return reflection.Layer(self.vp[rows].mean(), self.vs[rows].mean(), self.rho[which])


def states(sample: SampleRecord, sw: Any, vp: Any, vs: Any) -> States:
    sw, vp, vs = (np.array(column, float) for column in (sw, vp, vs))
    rho_fluid = mixing.voigt([sw, 1 - sw], [sample.liquid.density, sample.gas.density])
    return States(sw, vp, vs, elastic.bulk_density(sample.porosity, sample.mineral.density, rho_fluid))


def measured_states(sample: SampleRecord, series: SeriesRecord) -> States | None:
    """The rows that have both waves and are not excluded, if they span at least three saturations."""
    table = np.array([sample.sw, sample.vp, sample.vs], float)
    table = np.delete(table, np.array(series.excluded, int) - 1, axis=1)
    if "vp" in sample.dry and "vs" in sample.dry and not (table[0] == 0).any():
        table = np.column_stack([[0, sample.dry["vp"], sample.dry["vs"]], table])
    table = table[:, np.isfinite(table).all(axis=0)]
    return states(sample, *table[:, np.lexsort(table[::-1])]) if len(set(table[0])) >= 3 else None


class ShearChange(NamedTuple):
    change: float  # of ρb Vs², from the driest rows to the wettest, as a fraction
    uncertainty: float  # 95 %, of a straight line's change over the same range
    verdict: str  # "constant", "changes" or "unclear"
    biot_allows: float  # the apparent rise if the fluid did not move with the frame at all


def shear_change(found: States) -> ShearChange:
    dry, wet = found.end(0), found.end(-1)
    shear = found.moduli.shear / (dry.rho * dry.vs**2)
    slope, intercept = np.polyfit(found.sw, shear, 1)
    freedom, reach = len(shear) - 2, np.ptp(found.sw)
    scatter = np.sqrt(((shear - slope * found.sw - intercept) ** 2).sum() / freedom)
    uncertainty = special.stdtrit(freedom, 0.975) * scatter / (found.sw.std() * np.sqrt(len(shear))) * reach
    trend = abs(slope * reach)
    if trend > max(uncertainty, 0.01):
        verdict = "changes"
    else:
        verdict = "constant" if trend + uncertainty < CONSTANT_WITHIN else "unclear"
    return ShearChange(wet.rho * wet.vs**2 / (dry.rho * dry.vs**2) - 1, uncertainty, verdict, wet.rho / dry.rho - 1)


class ModelFree(NamedTuple):
    """One of Berryman's estimates of saturation."""

    name: str
    value: Any  # None where it does not apply
    remark: str


def model_free(found: States, vp: Any, vs: Any) -> dict[str, ModelFree]:
    """Each applies if the shear modulus is constant and it gives this sample's own saturations back within 0.1."""
    dry, wet = found.end(0), found.end(-1)
    shear = shear_change(found)

    def from_vs(_: Any, vs: Any) -> Any:
        return elastic.saturation_from_vs(vs, vs_dry=dry.vs, vs_wet=wet.vs)

    def from_ratio(vp: Any, vs: Any) -> Any:
        return elastic.saturation_from_ratio(vp / vs, ratio_dry=dry.vp / dry.vs, ratio_wet=wet.vp / wet.vs)

    estimates = {}
    between = (found.sw > found.sw[0]) & (found.sw < found.sw[-1])
    for key, name, position, needs in (
        ("vs", "1/Vs²", from_vs, "Vs follows density"),
        ("patchy", "(Vs/Vp)²", from_ratio, "saturation is patchy"),
    ):
        with np.errstate(all="ignore"):
            own = found.sw[0] + np.ptp(found.sw) * position(found.vp, found.vs)
            error = float(np.sqrt(np.mean((own - found.sw)[between] ** 2)))
        if shear.verdict == "changes":
            estimates[key] = ModelFree(
                name, None, f"does not apply: the shear modulus changes by {100 * shear.change:+.0f} %"
            )
        elif shear.verdict == "unclear":
            estimates[key] = ModelFree(
                name, None, "does not apply: the data are too scattered to show a constant shear modulus"
            )
        elif not error <= 0.1:
            estimates[key] = ModelFree(
                name, None, f"does not apply: it assumes that {needs}, and misses this sample's own Sw by more than 0.1"
            )
        else:
            value = found.sw[0] + np.ptp(found.sw) * position(vp, vs)
            estimates[key] = ModelFree(
                name, value, f"gives this sample's own Sw back within {max(error, 0.01):.2f} (RMS)"
            )
    return estimates


def pattern_counts(found: States, series: SeriesRecord) -> tuple[int, int, int]:
    """Of the rows where the two limits can be told apart: those below the uniform, between, and above the patchy.

    Each counts where the plot shows it, however near it is to a limit.
    """
    curve = series.curve
    uniform, patchy, vs = (
        np.interp(found.sw, curve.sw, column) for column in (curve.limits["uniform"], curve.limits["patchy"], curve.vs)
    )
    ratio, low, high = found.vp / found.vs, uniform / vs, patchy / vs
    noise = ratio * np.hypot(series.noise.get("vp", 0) / found.vp, series.noise.get("vs", 0) / found.vs)
    clear = high - low > 2 * noise
    below, above = clear & (ratio <= low), clear & (ratio >= high)
    return int(below.sum()), int((clear & ~below & ~above).sum()), int(above.sum())


def avo_against_wettest(found: States) -> tuple[Any, Any]:
    """A and B of each state lying beneath the wettest."""
    return reflection.intercept_and_gradient(found.end(-1), reflection.Layer(found.vp, found.vs, found.rho))


def slope_through_origin(x: Any, y: Any) -> float:
    return float(x @ y / (x @ x)) if x.any() else 0.0


def liquid_diffusivity(sample: SampleRecord, series: SeriesRecord) -> float | None:
    if not (sample.permeability and sample.liquid.viscosity):
        return None
    return patches.diffusivity(
        permeability=sample.permeability,
        viscosity=sample.liquid.viscosity,
        k_fluid=sample.liquid.bulk_modulus,
        k_dry=series.k_dry,
        k_mineral=sample.mineral.bulk_modulus,
        porosity=sample.porosity,
    )
