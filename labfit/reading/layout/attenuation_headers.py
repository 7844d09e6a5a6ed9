"""The headers under which attenuation is written. Most say its form too, as 'Qp' and '1000/Qp' do."""

from dataclasses import replace

from ...quantities import units

INVERSE, QUALITY_FACTOR = "1/Q", "Q"
# What a column's unit may be: any scale of 1/Q, Q itself, or a decay such as dB/cm.
AS_WRITTEN = replace(
    units.INVERSE_Q, units={**units.INVERSE_Q.units, **units.QUALITY_FACTOR.units, **units.DECAY.units}
)

_WAVES = {"p": ("P", "P-wave"), "s": ("S", "S-wave", "shear")}
_WORDS_FOR_DECAY = ("attenuation", "attenuation coefficient", "atten", "att", "alpha", "α")


def forms_by_header(letter: str) -> dict[str, str]:
    """The headers of one wave or modulus, each with the form that it implies, if any. No letter gives the bare ones."""
    q = f"Q{letter}"
    forms = dict.fromkeys((f"1/{q}", f"{q}-1", f"Q-1{letter}", f"inverse {q}", f"inv {q}", f"{q} inv"), INVERSE)
    forms |= {f"{scale}/{q}": f"{scale}/Q" for scale in (100, 1000)}
    forms |= {f"{scale} {q}-1": f"{scale}/Q" for scale in (100, 1000)}
    forms |= {f"10^3/{q}": "1000/Q", f"inverse quality factor {letter}": INVERSE}
    forms |= {f"attenuation {header}": form for header, form in forms.items()}
    forms |= dict.fromkeys((q, f"quality factor {q}", f"quality factor {letter}"), QUALITY_FACTOR)
    if not letter:
        return forms | dict.fromkeys(_WORDS_FOR_DECAY, "")
    for wave in _WAVES.get(letter, ()):
        for header, form in forms_by_header("").items():
            forms |= {f"{wave} {header}": form, f"{header} {wave}": form}
    return forms
