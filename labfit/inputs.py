"""Where labfit 1.1 kept the classes of a sample. Its pickles name them so, and only pickle imports this."""

import sys

from .quantities import findings
from .sample import materials, sample

sys.modules[f"{__name__}.files"] = findings
sys.modules[f"{__name__}.materials"] = materials
sys.modules[f"{__name__}.sample"] = sample
