"""These names have moved to `algebra/signs/`."""

from reportgen.algebra.signs.sampling import tidy_points as tidy_points
from reportgen.algebra.signs.sampling import tidy_solutions as tidy_solutions
