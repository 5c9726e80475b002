"""`infected` and [new_infections]: what the next-generation matrix is made from."""

from dataclasses import replace

from reportgen.model.checking import read_formula
from reportgen.model.dependence import variables_of
from reportgen.model.functions import ARITHMETIC, Sort
from reportgen.model.language.syntax import number
from reportgen.model.model import System
from reportgen.model.place import Place, nearest
from reportgen.model.schema import ModelTable
from reportgen.model.scope import scope_of


def with_infection(system: System, table: ModelTable, root: Place) -> System:
    for name in table.infected:
        if name not in system.states:
            raise (root / "infected").error(f"{name} is not a state{nearest(name, list(system.states))}")
    infected = tuple(state for state in system.states if state in table.infected)
    rates = dict.fromkeys(infected, number(0)) if table.new_infections else {}
    for name, text in table.new_infections.items():
        place = root / "new_infections" / name
        if name not in infected:
            raise place.error(f"{name} is not listed in infected{nearest(name, list(infected))}")
        rate = read_formula(text, Sort.NUMBER, scope_of(system, ARITHMETIC, "in [new_infections]"), place)
        if others := variables_of(rate, system) - {*system.states, *system.parameters}:
            raise place.error(f"{min(others)} is neither a state nor a parameter")
        rates[name] = rate
    return replace(system, infected=infected, new_infections=rates)
