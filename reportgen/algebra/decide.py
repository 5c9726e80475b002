"""These names have moved to `algebra/signs/`."""

from reportgen.algebra.signs.decide import Depth as Depth
from reportgen.algebra.signs.decide import find as find
from reportgen.algebra.signs.decide import implies as implies
from reportgen.algebra.signs.decide import is_empty as is_empty
from reportgen.algebra.signs.decide import signs_in as signs_in
from reportgen.algebra.signs.question import LARGE as LARGE
from reportgen.algebra.signs.restricting import restricted as restricted
from reportgen.algebra.signs.restricting import with_slopes_signed as with_slopes_signed
