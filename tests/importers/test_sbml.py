import re
import sys

import libsbml
import pytest
from importers.imported_fields import assert_field, exact, loaded, ranges, values

from reportgen.errors import EnvironmentFailure, InputError
from reportgen.model.language.parse import parse
from reportgen.model.loading import load

LISTS = {
    "functionDefinition": "FunctionDefinitions",
    "compartment": "Compartments",
    "species": "Species",
    "parameter": "Parameters",
    "initialAssignment": "InitialAssignments",
    r"\w+Rule": "Rules",
    "reaction": "Reactions",
    "event": "Events",
}


def math(formula):
    if formula.startswith("<"):
        return f'<math xmlns="http://www.w3.org/1998/Math/MathML">{formula}</math>'
    return " ".join(libsbml.writeMathMLToString(libsbml.parseL3Formula(formula)).split("\n")[1:])


def species(name, initial='initialConcentration="1"', more="", place="cell"):
    return f'<species id="{name}" compartment="{place}" {initial} {more}/>'


def parameter(name, value=1):
    return f'<parameter id="{name}" value="{value}" constant="false"/>'


def rule(kind, name, formula):
    key = "symbol" if kind == "initialAssignment" else "variable"
    return f'<{kind} {key}="{name}">{math(formula)}</{kind}>'


def reaction(name, scheme, law, own="", more="", modifier=""):
    def side(title, text):
        found = re.findall(r"(\d*) ?([A-Za-z]\w*)", text)
        inner = "".join(f'<speciesReference species="{s}" stoichiometry="{n or 1}"/>' for n, s in found)
        return f"<listOf{title}>{inner}</listOf{title}>" if inner else ""

    left, right = scheme.split("->")
    if modifier:
        modifier = f'<listOfModifiers><modifierSpeciesReference species="{modifier}"/></listOfModifiers>'
    if own:
        title = "LocalParameters" if "localParameter" in own else "Parameters"
        own = f"<listOf{title}>{own}</listOf{title}>"
    sides = side("Reactants", left) + side("Products", right) + modifier
    return f'<reaction id="{name}" {more}>{sides}<kineticLaw>{math(law)}{own}</kineticLaw></reaction>'


def document(*elements, level=2):
    """Each element has a line of its own."""
    space = "level2/version4" if level == 2 else "level3/version2/core"
    lines = [f'<sbml xmlns="http://www.sbml.org/sbml/{space}" level="{level}" version="{space[14]}"><model>']
    for tag, title in LISTS.items():
        found = [e for e in ('<compartment id="cell" size="2"/>', *elements) if re.match(rf"<{tag}\b", e)]
        lines += [f"<listOf{title}>", *found, f"</listOf{title}>"] if found else []
    return "\n".join([*lines, "</model></sbml>"])


A, B, K = species("A"), species("B"), parameter("k", 3)
DECAY = reaction("decay", "A ->", "cell*k*A")


@pytest.fixture
def sbml(tmp_path):
    return lambda *elements, level=2: loaded(tmp_path, document(*elements, level=level), "m.xml")


def test_net_stoichiometry_modifiers_and_reversibility(sbml):
    main = reaction("R", "2 A -> A + B", "cell*k*M*A^2", more='reversible="true"', modifier="M")
    model = sbml(A, B, species("M", 'initialConcentration="5"'), K, main, DECAY)
    assert_field(model, A="-15*A^2 - 3*A", B="15*A^2")
    assert model.system.parameters == ("k", "M")


def test_compartments_and_amounts(sbml):
    model = sbml(
        '<compartment id="out" size="5"/>',
        species("A", 'initialAmount="6"'),
        species("B", place="out"),
        species("N", 'initialConcentration="4"', 'hasOnlySubstanceUnits="true"'),
        *(K, DECAY, reaction("R", "-> B + N", "k*A"), reaction("S", "N ->", "N")),
    )
    assert_field(model, A="-3*A", B="3*A/5", N="3*A - N")
    assert model.examples[0].starts == ((3, 1, 8),)


def test_boundary_constant_and_catalytic_species_are_parameters(sbml):
    fixed = (
        species("X", more='boundaryCondition="true"'),
        species("Y", more='constant="true"'),
        species("E"),
    )
    model = sbml(A, *fixed, reaction("R", "X + E -> A + E", "cell*X*Y*E"))
    assert (model.system.states, model.system.parameters) == (("A",), ("E", "X", "Y"))


def test_rules(sbml):
    model = sbml(
        species("X", more='boundaryCondition="true"'),
        *(parameter("w", -1), parameter("free", 99), parameter("half", 99), parameter("clock"), K),
        rule("assignmentRule", "half", "free/2"),
        rule("assignmentRule", "free", "k - X"),
        rule("assignmentRule", "clock", "time"),
        rule("rateRule", "X", "half"),
        rule("rateRule", "w", "k - w"),
    )
    assert_field(model, X="(3 - X)/2", w="3 - w")
    assert ranges(model) == {"X": "[0, inf)", "w": "(-inf, inf)", "k": "(0, inf)"}


def test_a_rate_that_is_positive_at_the_files_values_keeps_a_species_non_negative(sbml):
    model = sbml(A, K, parameter("low"), DECAY, reaction("R", "-> A", "k - low"))
    assert ranges(model)["A"] == "[0, inf)"


def test_initial_assignments(sbml):
    model = sbml(
        *(A, K, parameter("copy", 99), reaction("R", "A ->", "cell*copy*A")),
        rule("initialAssignment", "copy", "2*k*A"),
        rule("initialAssignment", "A", "k/10"),
    )
    assert_field(model, A="-9*A/5")
    assert model.examples[0].starts == ((0.3,),)


def test_functions_substitute_all_arguments_at_once(sbml):
    function = f'<functionDefinition id="f">{math("lambda(A, k, A/(k + 2*A))")}</functionDefinition>'
    assert_field(sbml(function, A, K, rule("rateRule", "A", "f(k, A)")), A="3/(A + 6)")


@pytest.mark.parametrize(("level", "tag"), [(2, "parameter"), (3, "localParameter")])
def test_local_parameters(sbml, level, tag):
    first = reaction("R1", "-> A", "cell*k", f'<{tag} id="k" value="1"/>')
    second = reaction("R2", "A ->", "cell*k*A^2", f'<{tag} id="k" value="5"/>')
    model = sbml(A, K, first, second, DECAY, level=level)
    assert_field(model, A="1 - 5*A^2 - 3*A")
    assert values(model) == {"k": 3, "k_R1": 1, "k_R2": 5}


def test_names(sbml):
    model = sbml(
        species("s_7", more='name="free &quot;enzyme&quot;"'),
        *(parameter("ka", 0), parameter("Ka", -2), parameter("t", 5)),
        rule("rateRule", "s_7", "ka + Ka*t*s_7*pi"),
    )
    assert_field(model, s_7="-10*pi*s_7")
    assert ranges(model) == {"s_7": "[0, inf)", "ka": "[0, inf)", "Ka": "(-inf, 0)", "t_1": "(0, inf)"}
    assert model.descriptions == {"s_7": ('free "enzyme"',)}


@pytest.mark.parametrize(
    ("inner", "expected"),
    [
        ("<minus/><ci>A</ci>", "-A"),
        ("<times/><ci>A</ci><cn>2</cn><ci>A</ci><cn>0.1</cn>", "A^2/5"),
        ('<plus/><cn type="e-notation">3<sep/>-2</cn><cn type="rational">1<sep/>2</cn>', "53/100"),
        ("<log/><ci>A</ci>", "log(A)/log(10)"),
        ("<log/><logbase><cn>2</cn></logbase><ci>A</ci>", "log(A)/log(2)"),
        ("<ln/><ci>A</ci>", "log(A)"),
        ("<root/><ci>A</ci>", "sqrt(A)"),
        ("<root/><degree><cn>3</cn></degree><ci>A</ci>", "A^(1/3)"),
        ("<power/><exponentiale/><ci>A</ci>", "exp(A)"),
        ("<power/><cn>-2</cn><cn>2</cn>", "4"),
        ("<arctan/><ci>A</ci>", "atan(A)"),
    ],
)
def test_mathml(sbml, inner, expected):
    assert_field(sbml(A, rule("rateRule", "A", f"<apply>{inner}</apply>")), A=expected)


def test_symbolic_stoichiometry_and_exponents(sbml):
    product = (
        f'<speciesReference species="B"><stoichiometryMath>{math("n")}</stoichiometryMath></speciesReference>'
    )
    main = reaction("R", "A -> B", "cell*A^h*B^g").replace(
        '<speciesReference species="B" stoichiometry="1"/>', product
    )
    parts = (A, B, parameter("n", 4), parameter("h", 2), parameter("g", 0.5), main)
    model = sbml(*parts, K, DECAY)
    assert_field(model, A="-A^2*sqrt(B) - 3*A", B="4*A^2*sqrt(B)")
    assert model.system.parameters == ("g", "k", "n")
    assert_field(sbml(*parts), A="-A^2*sqrt(5 - 4*A)")


def test_a_conserved_total_eliminates_a_species(sbml):
    model = sbml(A, B, K, reaction("R", "A -> B", "cell*k*A"), reaction("S", "B -> A", "cell*B"))
    assert_field(model, A="-3*A + (2 - A)")
    assert (values(model)["T"], ranges(model)["A"]) == (2, "[0, T]")


def test_totals_weigh_compartments_and_stoichiometry(sbml):
    parts = ('<compartment id="out" size="5"/>', A, species("B", place="out"))
    model = sbml(*parts, reaction("R", "2 A -> B", "A^2 - B"))
    assert_field(model, A="-(A^2 - (12 - 2*A)/10)")


def test_the_totals_of_an_enzyme(sbml):
    model = sbml(
        *(
            species(name, f'initialConcentration="{value}"')
            for name, value in zip("ESCP", "1500", strict=True)
        ),
        reaction("bind", "E + S -> C", "cell*E*S"),
        reaction("make", "C -> E + P", "cell*C"),
    )
    assert_field(model, S="-(1 - C)*S", C="(1 - C)*S - C")
    assert values(model) == {"T_1": 1}
    assert model.system.definitions == {"E": parse("T_1 - C"), "P": parse("T_2 - S - C")}


def test_a_growing_compartment_dilutes(sbml):
    model = sbml(A, B, K, DECAY, rule("rateRule", "cell", "cell/7"))
    assert_field(model, A="-3*A - A/7", B="-B/7", cell="cell/7")


def test_a_conversion_factor(sbml):
    assert_field(sbml(species("A", more='conversionFactor="k"'), K, DECAY, level=3), A="-9*A")


def test_a_missing_value_leaves_no_example(sbml):
    model = sbml(A, '<parameter id="k"/>', DECAY)
    assert model.examples == () and "no value for k" in model.warnings[0]


def event(name):
    setting = f"<listOfEventAssignments>{rule('eventAssignment', name, '1')}</listOfEventAssignments>"
    return f'<event id="dose"><trigger>{math("time > 1")}</trigger>{setting}</event>'


@pytest.mark.parametrize(
    ("element", "named"),
    [
        (event("A"), "event dose"),
        (event("k"), "event dose"),
        (event("cell"), "event dose"),
        (rule("assignmentRule", "k", "time"), "time csymbol"),
        (rule("assignmentRule", "k", "delay(A, 1)"), "delay csymbol"),
        (rule("assignmentRule", "k", "piecewise(1, A > 1, 2)"), "piecewise"),
        (rule("assignmentRule", "k", "abs(A)"), "abs of a state"),
        (rule("assignmentRule", "k", "floor(A)"), "floor"),
        (rule("assignmentRule", "k", "2*k"), "depends on itself"),
        (rule("assignmentRule", "k", "z"), "z is not declared"),
        (rule("assignmentRule", "k", "<apply><plus/><cn>0,5</cn><ci>A</ci></apply>"), "not valid SBML"),
        (rule("assignmentRule", "cell", "A"), "size of cell"),
        (parameter("q", "0,5"), "not valid SBML"),
        (rule("rateRule", "A", "1"), "by a reaction too"),
        (f"<algebraicRule>{math('k - A')}</algebraicRule>", "algebraic rule"),
        (reaction("R", "A ->", "A", more='fast="true"'), 'fast="true"'),
        (reaction("R", "A ->", "A").replace("kineticLaw", "kineticlaw"), "not valid SBML"),
        (re.sub("<kineticLaw>.*</kineticLaw>", "", reaction("R", "A ->", "A")), "no kinetic law"),
    ],
    ids=range(18),
)
def test_refusals_name_the_form_and_the_line(sbml, element, named):
    line = document(A, K, DECAY, element).split("\n").index(element) + 1
    with pytest.raises(InputError, match=rf"m\.xml:{line}: ") as caught:
        sbml(A, K, DECAY, element)
    assert named in str(caught.value)


def test_what_the_field_does_not_use_is_not_refused(sbml):
    unused = (parameter("u"), parameter("v"), event("u"), f"<algebraicRule>{math('v - A')}</algebraicRule>")
    assert_field(sbml(A, K, DECAY, *unused), A="-3*A")


@pytest.mark.parametrize("encoding", ["UTF-16", "ISO-8859-1", "utf-8-sig"])
def test_encodings(tmp_path, encoding):
    text = document(species("A", more='name="é"'), K, DECAY).replace("\n", "\r\n")
    path = tmp_path / "m.SBML"
    path.write_bytes(f'<?xml version="1.0" encoding="{encoding}"?>\r\n{text}'.encode(encoding))
    model = load(path)
    assert (model.descriptions, values(model), model.warnings) == ({"A": ("é",)}, {"k": exact("3")}, ())


@pytest.mark.parametrize("text", ["", "<html/>", "<sbml", document(A)])
def test_files_with_no_model(tmp_path, text):
    with pytest.raises(InputError, match=r"m\.xml"):
        loaded(tmp_path, text, "m.xml")


def test_without_the_library(sbml, monkeypatch):
    monkeypatch.setitem(sys.modules, "libsbml", None)
    with pytest.raises(EnvironmentFailure, match="pip install python-libsbml"):
        sbml(A, K, DECAY)
