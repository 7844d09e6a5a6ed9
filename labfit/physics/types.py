from typing import Any, TypeAlias

# A float or an array of floats. numpy's stubs cannot follow arithmetic that broadcasts the two.
Real: TypeAlias = Any
