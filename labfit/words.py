"""Lists and counts, as a sentence has them."""

from collections.abc import Iterable, Sequence

_MOST_RANGES = 8


def listed(words: Sequence[str]) -> str:
    """'a, b and c'."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    """'1 row', or '1,200 rows'."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def numbers_text(noun: str, numbers: Iterable[int]) -> str:
    """'row 4', or 'rows 2, 5 to 9 and 11'."""
    numbers = sorted(numbers)
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    parts: list[str] = []
    for run in runs:
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run)
    if len(parts) > _MOST_RANGES:
        parts[_MOST_RANGES:] = ["others"]
    return f"{noun} {parts[0]}" if len(numbers) == 1 else f"{noun}s {listed(parts)}"


def exclusion(rows: Iterable[int]) -> str:
    """How to leave rows out. `exclude` is a setting of a fit, so a sample file would refuse it."""
    numbers = sorted(rows)
    return f"""--set "exclude={",".join(map(str, numbers))}" (in a spec, 'exclude: {numbers}')"""
