"""An imported file, and its field at its own values as SymPy reads it."""

import re

import sympy

from reportgen.model.language.plain import plain
from reportgen.model.loading import load


def loaded(directory, text, name):
    path = directory / name
    path.write_text(text, encoding="utf-8")
    return load(path)


def exact(text):
    functions = {"exp", "log", "sqrt", "cosh", "atan", "pi", "sin", "cos", "abs"}
    words = set(re.findall(r"\w+", text))
    names = {word: sympy.Symbol(word) for word in words - functions if word[0].isalpha()}
    return sympy.sympify(text, locals=names, rational=True)


def values(model, index=0):
    return {name: exact(plain(tree)) for name, tree in model.examples[index].values.items()}


def assert_field(model, **expected):
    steps = [*reversed(model.system.definitions.items()), *model.examples[0].values.items()]
    steps = [(sympy.Symbol(name), exact(plain(tree))) for name, tree in steps]
    assert model.system.states == tuple(expected)
    for state, tree in model.system.equations.items():
        assert sympy.simplify(exact(plain(tree)).subs(steps) - exact(expected[state])) == 0, state


def ranges(model):
    def shown(each):
        low, high = (plain(end) if end else "inf" for end in (each.low, each.high))
        return f"{'(['[each.low_closed]}{low}, {high}{')]'[each.high_closed]}".replace("(inf", "(-inf")

    return {name: shown(each) for name, each in model.system.ranges.items()}
