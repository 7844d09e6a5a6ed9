"""Lists and counts, as a sentence has them."""

from collections.abc import Iterable, Sequence

_MOST_RANGES = 8  # more would bury the rest of the sentence


def listed(words: Sequence[str]) -> str:
    """Join words as in 'a, b and c'."""
    all_but_last = ", ".join(words[:-1])
    last = words[-1] if words else ""
    if all_but_last and last:
        return f"{all_but_last} and {last}"
    return all_but_last + last


def counted(count: int, noun: str) -> str:
    """Put a count before its noun, as in '1 row' or '1,200 rows'."""
    if count == 1:
        return f"{count:,} {noun}"
    return f"{count:,} {noun}s"


def first_few(lines: Sequence[str], most: int, rest_are_in: str = "") -> list[str]:
    """Keep at most so many lines, and add one that counts the rest, as in '... and 3 more, in the results file.'."""
    if len(lines) <= most:
        return list(lines)
    where = f", in {rest_are_in}" if rest_are_in else ""
    return [*lines[:most], f"... and {len(lines) - most} more{where}."]


def numbers_text(noun: str, numbers: Iterable[int]) -> str:
    """Name numbered things, as in 'row 4' or 'rows 2, 5 to 9 and 11'."""
    numbers = sorted(numbers)
    if len(numbers) == 1:
        return f"{noun} {numbers[0]}"
    parts = []
    for run in _consecutive_runs(numbers):
        if len(run) > 2:
            parts.append(f"{run[0]} to {run[-1]}")
        else:
            parts += [str(number) for number in run]
    if len(parts) > _MOST_RANGES:
        parts = [*parts[:_MOST_RANGES], "others"]
    return f"{noun}s {listed(parts)}"


def _consecutive_runs(numbers: Sequence[int]) -> list[list[int]]:
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return runs


def exclusion(rows: Iterable[int]) -> str:
    """Say how to leave these rows out. `exclude` is a setting of a fit, so a sample file would refuse it."""
    numbers = sorted(rows)
    with_commas = ",".join(str(number) for number in numbers)
    return f"--set \"exclude={with_commas}\" (in a spec, 'exclude: {numbers}')"
