"""These names have moved to `algebra/signs/`."""

from reportgen.algebra.signs.nearby import just_above_zero as just_above_zero
