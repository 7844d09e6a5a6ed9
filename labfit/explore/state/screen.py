"""What is to be seen of one sample, given the user's work on it; and what each action does to that work."""

import functools
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from ...analysis.recording import sample_record
from ...errors import FitError, InputError
from ...models.declaration import ordered_pairs
from ...results.order import in_order
from ...results.records import FitRecord, RunRecord, SampleRecord, format_for
from ...results.storage import versions
from ...sample.sample import Sample
from .manual_model import FITTED, ManualModel, fits_asked_for, hand_fit, manual_model, set_up_model
from .work import Fitted, Keywords, Request, Work, checksum_of, number_in, row_of

BY_HAND = "hand"  # the label in the spec and the report
_MOST_KEPT = 8


class ManualCurve(NamedTuple):
    """The curve by hand, or why there is none."""

    record: FitRecord | None
    problem: str = ""


class _InForce(NamedTuple):
    """As much of the work as the sample allows."""

    request: Request
    manual: ManualModel
    lapsed: tuple[str, ...] = ()  # the keys of the rest
    reason: str = ""


@functools.lru_cache(maxsize=_MOST_KEPT)
def _record_and_checksum(sample: Sample) -> tuple[SampleRecord, str]:
    record = sample_record(sample, [])
    return record, checksum_of(record)


@dataclass(frozen=True)
class Screen:
    """Each `with_` method gives a changed copy, or raises InputError if the sample does not allow the change."""

    sample: Sample
    work: Work

    @property
    def record(self) -> SampleRecord:
        return _record_and_checksum(self.sample)[0]

    @property
    def manual(self) -> ManualModel:
        """Raises InputError if no model at all can be set up for the sample."""
        return self._in_force.manual

    def request(self, *, of_every_model: bool = False) -> Request:
        """What a click on Fit, or on Fit every model, would ask for."""
        return replace(self._in_force.request, model=None) if of_every_model else self._in_force.request

    def would_ask(self, request: Request) -> bool:
        """Whether a fit that was asked for so is one of what is now to be seen."""
        return request == self.request(of_every_model=request.model is None)

    @cached_property
    def _in_force(self) -> _InForce:
        """A setting that a corrected sample refuses is set aside, and comes back if the sample allows it again."""
        work, settings = self.work, dict(self.work.settings)
        if self.rows_left_out:
            settings["exclude"] = self.rows_left_out
        data, reason = _record_and_checksum(self.sample)[1], ""
        keys = ("model", *settings, "locks")
        for lapsed in ((), *((key,) for key in keys), keys):
            kept = {key: value for key, value in settings.items() if key not in lapsed}
            locks, freed = ({}, {}) if "locks" in lapsed else (work.locks, work.freed)
            model = {} if "model" in lapsed else work.model
            request = Request(data, model, kept, locks, freed)
            try:
                return _InForce(request, manual_model(self.sample, request, model), lapsed, reason)
            except InputError as error:
                reason = reason or str(error)
        raise InputError(reason)

    @cached_property
    def rows_left_out(self) -> list[int]:
        return sorted({number_in(self.sample, row) or 0 for row in self.work.left_out} - {0})

    def warnings(self) -> list[str]:
        """On whatever of the user's work does not count at present."""
        lost = [row.number for row in self.work.left_out if number_in(self.sample, row) is None]
        warnings = [f"The row that you left out as number {number} is no longer in the table." for number in lost]
        if self._in_force.lapsed:
            warnings.append(f"Your choice of {', '.join(self._in_force.lapsed)} is set aside. {self._in_force.reason}")
        return warnings

    @cached_property
    def values(self) -> dict[str, float]:
        """Where the sliders stand."""
        return self.manual.at({**self.work.hand, **self._optimum, **self.manual.locks})

    @property
    def _optimum(self) -> dict[str, float]:
        return dict(self.work.optimum) if self._last_fit else {}

    @cached_property
    def hand_model(self) -> ManualModel:
        try:
            if self.work.hand_model is not None:
                return manual_model(self.sample, self.request(), self.work.hand_model)
        except InputError:  # a setting that was made for the fit's model does not suit it
            pass
        return self.manual

    @cached_property
    def hand(self) -> ManualCurve:
        try:
            return ManualCurve(hand_fit(self.hand_model, self.work.hand, BY_HAND))
        except (InputError, FitError) as error:
            return ManualCurve(None, str(error))

    @cached_property
    def fitted(self) -> Fitted | None:
        """The last run, unless it is out of date."""
        fitted = self.work.fitted
        return fitted if fitted is not None and self.would_ask(fitted.request) else None

    @property
    def _last_fit(self) -> FitRecord | None:
        """The one that was shown, if it is of these very data."""
        fitted = self.work.fitted
        if fitted is None or fitted.request.data != self.request().data:
            return None
        return next((fit for fit in fitted.run.fits if fit.label == self.work.shown), None)

    @property
    def fit(self) -> FitRecord | None:
        return self._last_fit if self.fitted else None

    @property
    def outdated_fit(self) -> FitRecord | None:
        """It is only drawn, so that the sliders that it has moved have a curve."""
        return None if self.fitted else self._last_fit

    @property
    def any_curve(self) -> FitRecord | None:
        """The fit, or else the curve by hand. It says what the plots run along, and which levels they have."""
        return self.fit or self.hand.record

    @property
    def is_at_hand(self) -> bool:
        """Whether the sliders describe the curve by hand."""
        return self.hand_model is self.manual and self.values == self.manual.at(self.work.hand)

    @property
    def at_sliders(self) -> FitRecord | None:
        """The curve whose zone and limits are drawn."""
        return self.fit if self.fit and self._optimum else self.hand.record

    def with_value(self, name: str, value: float) -> "Screen":
        """The curve by hand joins the sliders. One end of the zone pushes the other along, or stops at its lock."""
        manual, moved = self.manual, {name: value}
        for lower, upper in ordered_pairs(manual.model.parameters):
            values = self.values | moved
            if name in (lower, upper) and {lower, upper} <= values.keys() and values[lower] > values[upper]:
                other = lower if name == upper else upper
                moved |= {name: values[other]} if other in manual.fixed else {other: value}
        shown = {other: self.values[other] for other in (*self._optimum, *manual.locks) if other in manual.sliders}
        locks = {**self.work.locks, name: moved[name]} if name in manual.fixed else self.work.locks
        return self._with(hand={**self.work.hand, **shown, **moved}, locks=locks, hand_model=None, optimum={})

    def with_lock(self, name: str, is_locked: bool) -> "Screen":
        """It is locked where its slider stands."""
        work, value = self.work, self.values[name]
        if is_locked:
            freed = {other: bounds for other, bounds in work.freed.items() if other != name or bounds}
            hand = {**work.hand, name: value} if self.is_at_hand else work.hand
            return self._checked("locks", locks={**work.locks, name: value}, freed=freed, hand=hand)
        unlocked = self._with(locks={other: held for other, held in work.locks.items() if other != name})
        if name in unlocked.manual.held:
            return unlocked._checked("locks", freed={**work.freed, name: work.freed.get(name, {})})
        return unlocked

    def with_model(self, name: str) -> "Screen":
        """It is shown at its optimum, if the last run has fitted it."""
        for fit in in_order(self.fitted.run.fits) if self.fitted else ():
            if fit.model == name:
                return self.with_shown(fit.label)
        return self._checked("model", model={"model": name}, hand_model=None, optimum={})

    def with_setting(self, key: str, value: Any) -> "Screen":
        return self._checked(key, settings=self.work.settings | {key: value})

    def with_rows_left_out(self, numbers: list[int]) -> "Screen":
        numbers = sorted(set(numbers))
        set_up_model(self.sample, self.manual.settings | {"exclude": numbers})  # which refuses a row that is not there
        return self._checked("exclude", left_out=tuple(row_of(self.sample, number) for number in numbers))

    def with_fitted(self, fitted: Fitted) -> "Screen":
        """The fit that the answer is about is shown."""
        screen = self._with(fitted=fitted, shown="", optimum={})
        return screen.with_shown(in_order(fitted.run.fits)[0].label) if fitted.run.fits else screen

    def with_shown(self, label: str) -> "Screen":
        """The sliders move to that fit, and the curve by hand stays where it is."""
        work = self.work
        fit = next((fit for fit in self.fitted.run.fits if fit.label == label), None) if self.fitted else None
        if work.fitted is None or fit is None:
            return self
        model, by_hand = work.fitted.models[label], work.model if work.hand_model is None else work.hand_model
        shown = self._with(model=model, hand_model=None if by_hand == model else by_hand, shown=label)
        varied = [name for name in shown.manual.sliders if name not in shown.manual.fixed]
        return shown._with(optimum={name: fit.parameters[name].value for name in varied})

    def _with(self, **changes: Any) -> "Screen":
        return Screen(self.sample, replace(self.work, **changes))

    def _checked(self, key: str, **changes: Any) -> "Screen":
        """A change of this key must count, and must not cost another."""
        changed = self._with(**changes)
        if not set(changed._in_force.lapsed) <= set(self._in_force.lapsed) - {key}:
            raise InputError(changed._in_force.reason)
        return changed

    def spec_fits(self) -> dict[str, Keywords]:
        """For its spec: the curve by hand, and the fits that are shown or else the one that Fit would make."""
        fits = {} if self.hand.record is None else {BY_HAND: self.hand_model.hand_keywords(self.work.hand)}
        if self.fitted is not None:
            return fits | fits_asked_for(self.sample, self.fitted.request, self.fitted.models)
        if self.manual.sliders.keys() - self.manual.fixed.keys():
            return fits | {FITTED: self.manual.fit_keywords()}
        return fits

    def results(self) -> RunRecord:
        """The curve by hand, and the fits unless they are out of date."""
        name, by_hand = self.sample.id, [] if self.hand.record is None else [self.hand.record]
        if self.fitted is not None:
            run = self.fitted.run
            return run.model_copy(update={"samples": {name: self.record}, "fits": [*by_hand, *run.fits]})
        samples = {name: self.record}
        return RunRecord(
            format=format_for([self.record]), name=name, versions=versions(), samples=samples, fits=by_hand
        )
