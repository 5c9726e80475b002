"""The order of nodes and foci, and the alternation of roots, against numerical eigenvalues."""

import json
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import pairwise
from random import Random

import pytest
import sympy
from commands import model_file, reportgen
from dynamics.reading import evaluate, holds
from dynamics.running import analysis, model_text, text_of
from oracle import mp, symbolic

from reportgen.analyses.analysis import Knowledge
from reportgen.analyses.corollaries.analysis import COROLLARIES
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.settings import within_ranges
from reportgen.model.language.plain import plain

TINY = mp.mpf(10) ** -20
#: Few values, so that many samples lie on thresholds and on the ends of ranges.
GRID = [mp.mpf(each) / 8 for each in (-16, -8, -2, 0, 0, 1, 1, 2, 2, 3, 4, 4, 6, 8, 8, 16, 32, 64)]


def oscillator(trace, determinant, **ranges):
    return model_text(
        {"x": "y", "y": f"({trace})*y - ({determinant})*x"}, {"x": "real", "y": "real", **ranges}
    )


SUCCESSIONS = {
    **{name: text_of(name) for name in ("refuge", "rosenzweig_macarthur", "brusselator", "sir_demography")},
    "foci outside the roots": model_text({"x": "x*(1 - x/K) - x*y", "y": "y*(x - 1)"}, {}),
    "a falling trace": oscillator("a - p", "p + 1"),
    "a root on a closed end": oscillator("p - 2", "1", p="[0, inf)"),
    "two closed ends": oscillator("p - a", "p + 1/4", p="[0, 1]"),
    "the trace vanishes at a closed end": oscillator("p", "p + 1", p="[0, inf)"),
    "no end": oscillator("p - a", "a + 1", p="real"),
}
ALTERNATIONS = {
    **{name: text_of(name) for name in ("fitzhugh_nagumo", "spruce_budworm", "gray_scott")},
    "a quartic in a block": model_text({"x": "x*(1 - x + a*y^2)", "y": "y*(1 - y + b*x^2)", "z": "-z"}, {}),
    "the outer roots": model_text({"x": "x^3 - b*x + a"}, {"x": "real", "a": "real"}),
    "a root that gives no point": model_text(
        {"x": "a + b*x - x^3", "y": "c - x - y"}, {"x": "real", "a": "real"}
    ),
}


class Case:
    """A model with its corollaries, and a Jacobian that SymPy takes from the equations."""

    def __init__(self, text):
        study = analysis(text)
        self.system, self.derivation = study.model.system, study.derivation
        self.known = Knowledge(study.model, study.field, {EQUILIBRIA.name: study.derivation})
        self.result = COROLLARIES.run(self.known)
        self.theorems = list(COROLLARIES.theorems(self.result, self.known))
        self.meanings = {name: plain(each.form) for name, each in self.derivation.abbreviations.items()}
        rates = [symbolic(plain(self.system.written_out(each))) for each in self.system.equations.values()]
        jacobian = sympy.Matrix(rates).jacobian([sympy.Symbol(each) for each in self.system.states])
        self.entries = [[str(each).replace("**", "^") for each in row] for row in jacobian.tolist()]

    def admits(self, names):
        stated = (*within_ranges(self.system, self.system.parameters), *self.system.assumptions)
        return all(holds(plain(each), names) for each in stated)

    def samples(self, count):
        random = Random(0)
        for index in range(count):
            draw = (
                (lambda: random.choice(GRID)) if index % 2 else (lambda: mp.mpf(2) ** random.uniform(-6, 4))
            )
            names = self.meanings | {name: draw() for name in self.system.parameters}
            if self.admits(names):
                yield names

    def eigenvalues(self, point, names):
        place = dict(zip(self.system.states, (evaluate(plain(each), names) for each in point), strict=True))
        matrix = mp.matrix([[evaluate(each, names | place) for each in row] for row in self.entries])
        return [matrix[0, 0]] if len(place) == 1 else mp.eig(matrix, left=False, right=False)


@cache
def case_of(name):
    return Case((SUCCESSIONS | ALTERNATIONS)[name])


def type_of(eigenvalues):
    """The type, if all the real parts have one sign. Outside the plane, a focus has some complex pair."""
    signs = {mp.sign(mp.re(each)) * (abs(mp.re(each)) > TINY) for each in eigenvalues}
    shape = "focus" if any(abs(mp.im(each)) > TINY for each in eigenvalues) else "node"
    return {frozenset({-1}): f"stable_{shape}", frozenset({1}): f"unstable_{shape}"}.get(frozenset(signs))


def values_along(proved, course, names):
    """The sample's own value, the thresholds exactly, and values between and beside them."""
    marks = {names[proved.parameter], mp.zero, mp.one}
    for each in (bound for stage in course.stages for bound in stage.interval.children):
        marks.add(evaluate(plain(each), names))
    marks = sorted(marks)
    return [*marks, *((a + b) / 2 for a, b in pairwise(marks)), marks[0] - 1, marks[-1] + 1]


@pytest.mark.parametrize("name", SUCCESSIONS)
def test_each_stage_has_its_type_and_occurs(name):
    case, seen = case_of(name), Counter()
    (corollary,) = case.result.found
    proved, exists = corollary.proved, case.derivation.equilibria[corollary.index - 1].exists.statement
    roots = {name: plain(each) for name, each in proved.definitions.items()}
    for names in (each | roots for each in case.samples(400)):
        if not holds(plain(exists), names) or (proved.proviso and not holds(plain(proved.proviso), names)):
            continue
        pairs = zip(proved.courses, case.theorems, strict=True)
        ((course, theorem),) = (pair for pair in pairs if holds(plain(pair[1].when), names))
        assert not course.order or holds(plain(course.order), names)
        for cutoff in proved.cutoffs if not proved.real or holds(plain(proved.real), names) else ():
            low, high, end = map(plain, (*proved.roots, cutoff.end))
            outside = f"{end} <= {low}" if holds(plain(cutoff.centre_above), names) else f"{end} >= {high}"
            assert holds(f"{low} < {end} < {high}" if holds(plain(cutoff.between), names) else outside, names)
        if min(seen[course, stage] for stage in course.stages) > 12:
            continue
        for moved in (names | {proved.parameter: each} for each in values_along(proved, course, names)):
            if case.admits(moved) and holds(plain(theorem.when), moved):
                said = [str(each.type) for each in course.stages if holds(plain(each.interval), moved)]
                true = type_of(case.eigenvalues(theorem.point, moved))
                assert said == ([true] if true else [])
                assert not true or holds(plain(theorem.terms[true]), moved)
                seen.update((course, each) for each in course.stages if holds(plain(each.interval), moved))
    assert all(seen[course, stage] for course in proved.courses for stage in course.stages)


def test_the_thresholds_of_refuge_are_in_the_names_that_it_has():
    (corollary,) = case_of("refuge").result.found
    assert [plain(each) for each in corollary.proved.definitions.values()] == [
        f"eta_1 - 2*gamma^2/beta {sign} 2*gamma/beta*sqrt(gamma^2 + beta*(eta_0 - eta_1))" for sign in "-+"
    ]


def real_roots(polynomial, state, names):
    """The real roots from the largest down, with multiplicity."""
    terms = sympy.Poly(symbolic(plain(polynomial)), sympy.Symbol(state)).all_coeffs()
    coefficients = [evaluate(str(each).replace("**", "^"), names) for each in terms]
    companion = mp.matrix(len(terms) - 1)
    for i, each in enumerate(coefficients[1:]):
        companion[0, i] = -each / coefficients[0]
        if i:
            companion[i, i - 1] = 1
    roots = mp.eig(companion, left=False, right=False)
    return sorted((mp.re(each) for each in roots if abs(mp.im(each)) < 1e-9), reverse=True)


@pytest.mark.parametrize("name", ALTERNATIONS)
def test_the_roots_that_are_named_are_unstable(name):
    case, seen = case_of(name), Counter()
    ((corollary,), (theorem,)) = case.result.found, case.theorems
    proved, equilibrium = corollary.proved, case.derivation.equilibria[corollary.index - 1]
    for names in case.samples(160):
        roots, points = real_roots(proved.polynomial, proved.state, names), []
        for number, root in enumerate(roots, start=1):
            here = names | {state: plain(each) for state, each in equilibrium.coordinates.items()}
            if not holds(plain(equilibrium.exists.statement), here := here | {proved.state: root}):
                continue
            if (
                proved.own_slope
                and abs(evaluate(plain(equilibrium.coordinates[proved.state]), names) - root) > TINY
            ):
                continue
            eigenvalues = case.eigenvalues(equilibrium.written, here)
            if sum(abs(root - each) < 1e-9 for each in roots) > 1:
                assert min(map(abs, eigenvalues)) < 1e-7
                continue
            named = number % 2 == proved.top_unstable
            growing = sum(mp.re(each) > 0 for each in eigenvalues)
            assert named == holds(plain(theorem.when), here) and named == growing % 2
            points.append(named)
        if proved.most and len(points) >= proved.most:
            pattern = {"larger": [1, 0], "smaller": [0, 1], "middle": [0, 1, 0], "greatest": [1, 0, 1]}
            assert points == pattern[proved.culprits.split()[-1]]
        seen.update([len(points)] * any(points))
    assert seen[proved.most or 1]


@pytest.mark.parametrize(
    "text",
    [
        text_of("intraguild"),
        oscillator("-c", "k"),
        model_text({"x": "x*(1 - x)", "y": "a*x - b*y"}, {}),
        model_text({"x": "a - x - x^3"}, {}),
    ],
    ids=["a quartic discriminant", "the theorem says it all", "real eigenvalues", "one root"],
)
def test_nothing_is_said_where_there_is_nothing_short_to_add(text):
    assert Case(text).result.found == ()


def test_a_new_threshold_avoids_the_names_of_the_model():
    (corollary,) = Case(oscillator("p_a - p", "p + 1")).result.found
    assert corollary.proved.definitions and "p_a" not in corollary.proved.definitions


@pytest.mark.parametrize("name", ["a falling trace", "a root on a closed end", "the outer roots"])
def test_the_report_proves_the_proposition_and_sympy_confirms_it(name, tmp_path):
    path = model_file(tmp_path, (SUCCESSIONS | ALTERNATIONS)[name])
    assert reportgen("build", path, "--no-pdf", "--out", tmp_path).status == 0
    chapter = (tmp_path / "model/chapters/stability.tex").read_text()
    assert "Z3" not in chapter[chapter.index(r"\begin{proposition}\label{model:corollary-") :]
    assert reportgen("recheck", tmp_path / "model", "--json").json["failed"] == []


def test_a_point_on_a_level_set_does_not_borrow_a_corollary():
    (corollary,) = (result := case_of("brusselator").result).found
    (point,) = case_of("brusselator").derivation.equilibria
    assert (
        result.about(point) == [corollary] and result.about(replace(point, written=point.written[:1])) == []
    )


def test_diff_finds_the_theorems_new_since_a_stored_result(tmp_path):
    path = model_file(tmp_path, SUCCESSIONS["a falling trace"])
    document = reportgen("derive", path, "--json").json
    document["theorems"] = [each for each in document["theorems"] if each["kind"] != "succession"]
    (stored := tmp_path / "stored.json").write_text(json.dumps(document))
    (change,) = reportgen("diff", stored, path, "--json").json["changes"]
    assert (change["where"], change["old"]) == ("theorems.E_0.succession", None)
    del document["theorems"]
    stored.write_text(json.dumps(document))
    assert reportgen("diff", stored, path).status == 0
