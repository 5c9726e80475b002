"""Parameter values that meet given hypotheses, and others on and just either side of their boundaries."""

from contextlib import suppress
from fractions import Fraction

from dynamics.reading import evaluate, gaps_in, holds, unmet
from oracle import mp

#: How many sets of values are sought for each hypothesis and for none, and in how many steps each.
_WITNESSES, _UNAIMED, _STEPS = 2, 20, 24
#: A boundary is sought at these multiples of a parameter's value, outwards from it.
_FACTORS = [mp.mpf(each) for each in (1, 1.3, 2, 4, 16, 256, 65536)]


def as_number(value):
    return mp.mpf(int(value.numerator)) / int(value.denominator)


def in_range(name, written):
    """The condition that a range such as "[0, inf)" puts on a name."""
    low, high = ("-inf", "inf") if written == "real" else written[1:-1].split(",")
    above = "true" if "inf" in low else f"{name} {'>=' if written[0] == '[' else '>'} {low}"
    below = "true" if "inf" in high else f"{name} {'<=' if written[-1] == ']' else '<'} {high}"
    return f"{above} and {below}"


class Sampler:
    """It draws admissible values, as fractions, for the parameters of a derivation.json."""

    def __init__(self, document, random):
        self.document, self.random, self.parameters = document, random, document["parameters"]
        ranges = [in_range(name, document["ranges"][name]) for name in self.parameters]
        self.domain = " and ".join(f"({each})" for each in ["true", *ranges, *document["assume"]])

    def names(self, values):
        return self.document["thresholds"] | {name: as_number(each) for name, each in values.items()}

    def _drawn(self, name, spread):
        written = self.document["ranges"][name]
        if written.startswith("[0,") and self.random.random() < 0.1:
            return Fraction(0)
        if written.endswith((", 1)", ", 1]")):
            return Fraction(self.random.randint(1, 99), 100)
        size = Fraction(f"{10 ** self.random.uniform(-spread, spread):.2g}")
        return -size if written == "real" and self.random.random() < 0.5 else size

    def anywhere(self):
        """Draw values of up to four orders of magnitude. They may break an assumption."""
        spread = self.random.choice([0.5, 1, 1, 2])
        return {name: self._drawn(name, spread) for name in self.parameters}

    def meeting(self, hypothesis):
        """Walk from random values across one unmet comparison after another. Return None if that fails."""
        wanted = f"{self.domain} and ({hypothesis})"

        def missing(values):
            return unmet(wanted, self.names(values))

        for step in range(_STEPS):
            if step % 4 == 0:
                values = min((self.anywhere() for _ in range(4)), key=lambda each: len(missing(each)))
            if gaps := [gap for each in missing(values) for gap in gaps_in(each)]:
                across = self.around(self.random.choice(gaps), values, self.random.choice([3, 10, 100]))
                values = min([*across, values], key=lambda each: len(missing(each)))
            if not missing(values):
                return values
        return None

    def around(self, gap, values, closeness):
        """Move one parameter to where the gap closes, and off that by one part in `closeness` either way."""
        found = []
        for name in self.random.sample(self.parameters, len(self.parameters)):
            if (root := self._root(gap, values, name)) is not None:
                near = (root * (1 + Fraction(side, closeness)) for side in (-1, 1))
                moved = [root, *(Fraction(f"{float(each):.6g}") for each in near)]
                found = [values | {name: each} for each in moved]
                found = [each for each in found if holds(self.domain, self.names(each))]
                if found and root.denominator < 10**50:
                    break
        return found

    def _root(self, gap, values, name):
        """A root that is rational is exact. Any other has over a hundred digits."""
        names, start = self.names(values), as_number(values[name])

        def size(value):
            return evaluate(gap, names | {name: value})

        for way in self.random.sample([1, -1], 2):
            with suppress(ArithmeticError, TypeError):  # The gap is undefined or complex on the way.
                last, here = start, size(start)
                for value in (start * each**way for each in _FACTORS[1:]):
                    if (there := size(value)) == here or not here:
                        return None
                    if there * here <= 0:
                        return _refined(size, last, value)
                    last = value
        return None

    def samples(self, hypotheses):
        """Yield values for each of the hypotheses in turn, and some that are aimed at none."""
        crossed = []
        for hypothesis in dict.fromkeys([*hypotheses, "true"]):
            for _ in range(_WITNESSES if hypothesis != "true" else _UNAIMED):
                if (values := self.meeting(hypothesis)) is None:
                    break
                yield values
                for gap in gaps_in(hypothesis):
                    if crossed.count(gap) < 2 * _WITNESSES:
                        crossed.append(gap)
                        yield from self.around(gap, values, self.random.choice([30, 1000]))


def _refined(function, first, second):
    """The root between two values, or None if the sign changes at a pole."""
    scale = abs(function(first))
    root = mp.findroot(
        lambda x: function(x) / scale, (first, second), solver="anderson", maxsteps=40, verify=False
    )
    # `evaluate` takes what cancels to 75 digits for zero, so the last digits come from one more secant.
    low, high = (root * (1 + side * mp.mpf(10) ** -60) for side in (-1, 1))
    below, above = function(low), function(high)
    if below * above >= 0 or abs(below) > scale:
        return None
    exact = Fraction(mp.nstr(low - below * (high - low) / (above - below), 115))
    short = exact.limit_denominator(10**45)
    return short if abs(short - exact) < abs(exact) / 10**105 else exact
