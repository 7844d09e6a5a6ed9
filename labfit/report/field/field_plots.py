"""What the figures of several field studies have in common."""

from collections.abc import Callable

from matplotlib.cm import ScalarMappable
from matplotlib.ticker import MaxNLocator

from ..canvas import Axes, Plot, Size


def field_plot(name: str, size: Size, draw: Callable[..., None], *arguments: object) -> Plot:
    """A figure that `draw(axes, *arguments)` will draw on new axes. These figures alter theirs too much to share."""
    return Plot(name, size, draw, arguments, kind=None)


def colour_bar(
    axes: Axes, drawn: ScalarMappable, label: str, box: tuple[float, float, float, float], orientation: str
) -> None:
    """Add the key to the colours of `drawn`. `box` is its left, bottom, width and height, as fractions of the axes."""
    bar = axes.figure.colorbar(drawn, cax=axes.inset_axes(box), orientation=orientation, ticks=MaxNLocator(4))
    bar.set_label(label)
    bar.outline.set_linewidth(0.4)
    bar.solids.set_rasterized(False)
