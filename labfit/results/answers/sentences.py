"""The answer on one sample: what the rock does, which fit is best, and whether that describes the data."""

from collections.abc import Sequence

from ...words import listed
from ..dry_and_wet.sentences import Plug, on_plug, plugs_of
from ..order import in_table_order, leading, ordered_groups, preferred
from ..ranking import WIDE_LEAD
from ..records import Answer, FitRecord, RunRecord
from ..simpler_fits import answers_to_tests
from ..wording import amount_text, label_of
from .choice import Choice, choice_among, lead_in_aicc
from .finding import finding
from .next_step import what_would_decide

_MOST_REFERENCES, _MOST_TIED = 3, 4  # that one sentence names
_FIGURES = 2  # of a misfit


def with_answers(run: RunRecord) -> RunRecord:
    """The run as it is saved. A sample's own fits answer for it, and failing those a joint one."""
    plugs, answers = plugs_of(run), {}
    for fits in sorted(ordered_groups(run.fits), key=lambda fits: -len(fits[0].samples)):
        choice = choice_among(fits)
        on_fits = " ".join([describe_fits(run, fits), *answers_to_tests(fits, run.samples)])
        for sample_id in fits[0].samples:
            answers[sample_id] = Answer(
                text=f"{describe_rock(run, choice, sample_id, plugs)} {on_fits}".strip(),
                best=choice.best.label if choice.best else None,
                tied=[fit.label for fit in choice.tied],
                adequate=choice.adequate,
            )
    return run.model_copy(update={"answers": {key: answers[key] for key in run.samples if key in answers}})


def describe_rock(run: RunRecord, choice: Choice, sample_id: str, plugs: Sequence[Plug]) -> str:
    """The finding. Of one of the `plugs`, it is whether Gassmann's equation holds."""
    fits = [series for fit in choice.possible for series in fit.series if series.sample == sample_id]
    sentences = [on_plug(plug.verdicts) for plug in plugs if plug.id == sample_id]
    if not sentences or fits[0].drawn[0].along == "frequency":
        sentences.insert(0, finding(run.samples[sample_id], fits, is_adequate=choice.adequate))
    return " ".join(filter(None, sentences))


def describe_rocks(run: RunRecord, fits: Sequence[FitRecord], plugs: Sequence[Plug], *, named: bool) -> list[str]:
    """The finding on the sample of these fits, or on each of a joint fit's, which are always named."""
    choice, findings = choice_among(fits), []
    for sample_id in choice.first.samples:
        text = describe_rock(run, choice, sample_id, plugs)
        if named or len(choice.first.samples) > 1:
            text = f"{run.samples[sample_id].name}: {text or 'The rows are all at one point.'}"
        findings.append(text)
    return list(filter(None, findings))


def describe_fits(run: RunRecord, fits: Sequence[FitRecord]) -> str:
    """Which of one sample's fits is best and how well it does; or that the rows cannot choose, and what would."""
    choice = choice_among(fits)
    first = choice.first
    if choice.is_moot:
        return "So few rows cannot choose a model: that takes several pressures, or partly full rows."
    if choice.tied:
        sentences = [f"These rows cannot choose {_tied_text(choice)}."]
        if choice.adequate is False:
            sentences.append("They all fail to describe the data.")
        else:
            sentences.append(what_would_decide(choice, run.samples))
    elif len(choice.compared) > 1 and first.adequate is False:
        sentences = [
            f"Even the best of {len(choice.compared)} {_noun(choice)}, '{first.label}', {_misfit_text(first, fits)}."
        ]
    elif len(choice.compared) > 1:
        sentences = [_describe_winner(choice), f"It {_misfit_text(first, fits)}."]
    else:
        subject = (
            f"The model '{first.model}'" if first.label in ("best", "fit", first.model) else f"The fit '{first.label}'"
        )
        sentences = [f"{subject} {_misfit_text(first, fits)}."]
    if not choice.is_of_all:
        sentences.append("The other fits are to other values, and cannot be ranked against it.")
    if (closer := preferred(fits)) is not first:
        key = leading(closer.waves)
        sentences.append(
            f"Without the attenuation, '{closer.label}' misses {label_of(key)} by only {_rms(closer, key)}."
        )
    return " ".join(sentences)


def _noun(choice: Choice) -> str:
    """What is compared."""
    are_models = len({fit.model for fit in choice.compared}) == len(choice.compared)
    return ("models" if are_models else "fits") + (" with attenuation" if choice.first.has_attenuation else "")


def _tied_text(choice: Choice) -> str:
    labels = [f"'{fit.label}'" for fit in choice.tied]
    if len(labels) == len(choice.compared) > _MOST_TIED:
        return f"among the {len(labels)} {_noun(choice)}"
    if len(labels) > _MOST_TIED + 1:
        labels = [*labels[:_MOST_TIED], f"{len(labels) - _MOST_TIED} more"]
    return f"{'between' if len(labels) == 2 else 'among'} {listed(labels)}"


def _describe_winner(choice: Choice) -> str:
    first, second, *_ = choice.compared
    lead = lead_in_aicc(first, second)
    how = "clearly" if lead > WIDE_LEAD else f"but not far ahead of '{second.label}'"
    return f"Best of {len(choice.compared)} {_noun(choice)}: '{first.label}', {how}."


def _rms(fit: FitRecord, key: str) -> str:
    return amount_text(fit.statistics.of("rms", key), key, _FIGURES)


def _misfit_text(fit: FitRecord, fits: Sequence[FitRecord]) -> str:
    """As in 'describes the data, and misses Vp by 3.1 m/s and Vs by 18 m/s (RMS)'."""
    keys = [key for key in in_table_order(fit.waves) if fit.statistics.of("rms", key) is not None]
    text = f"misses {listed([f'{label_of(key)} by {_rms(fit, key)}' for key in keys])} (RMS)"
    if fit.adequate is not None:
        text = f"describes the data, and {text}" if fit.adequate else f"does not describe the data: it {text}"
    references = [one for one in fits if one is not fit and one.is_reference and _left_out(one) == _left_out(fit)]
    if references and keys:
        misfits = [f"{_rms(one, keys[0])} for '{one.label}'" for one in references[:_MOST_REFERENCES]]
        text += f", against {f'a {label_of(keys[0])} misfit of ' if len(keys) > 1 else ''}{listed(misfits)}"
    return text


def _left_out(fit: FitRecord) -> list[list[int]]:
    return [series.excluded for series in fit.series]
