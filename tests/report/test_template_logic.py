"""Templates choose wording by a flag or a typed value. They neither work results out nor read English."""

import pytest
from jinja2 import nodes

import reportgen.app.study
import reportgen.audit.results  # noqa: F401  (These load every enumeration.)
from reportgen.model.statuses import Word
from reportgen.output.report.environment import load_templates
from reportgen.resources import TEMPLATES

PROSE = {"detail", "reason", "note", "flaw", "undecided", "rejected", "source", "title"}
PROSE_FILTERS = {"nature", "label", "bifurcation", "counted", "listing", "sign_pattern"}
TYPED = {"status", "verdict", "type", "stability", "kind", "criticality", "strength", "method"}
#: The methods that read or rewrite a text, or change a collection. `index` only numbers an item.
METHODS = {name for kind in (str, list, dict, set) for name in dir(kind)}
METHODS -= {"get", "items", "keys", "values", "index"}
COMPARISONS = {"in", "eq", "equalto", "ne", "lt", "le", "gt", "ge", "==", "!=", "<", "<=", ">", ">="}
SELECTIONS = {"select", "reject", "selectattr", "rejectattr"}
ENVIRONMENT = load_templates()


def within(node, kind):
    return [*[node] * isinstance(node, kind), *node.find_all(kind)]


def name_of(node):
    return getattr(node, "attr", None) or getattr(node, "name", None)


def constants(*trees):
    return [each.value for tree in trees for each in within(tree, nodes.Const)]


def faults_of_comparison(node):
    sides = [node.expr, *(each.expr for each in node.ops)]
    names, values = set(map(name_of, sides)), constants(*sides)
    prose = any(each.attr in PROSE for side in sides for each in within(side, nodes.Getattr))
    remark = any(isinstance(side, nodes.Getattr) and name_of(side.node) == "Remark" for side in sides)
    if (prose and not remark) or names & PROSE_FILTERS or any(" " in str(each) for each in values):
        yield "reads English"
    if node.ops[0].op in ("lt", "lteq", "gt", "gteq") and nodes.Const(0) in sides:
        yield "computes a sign"
    words = {member.value for kind in Word.__subclasses__() for member in kind}
    if names & TYPED and not {*values} <= words:
        yield "names no status"


def faults(source):
    tree = ENVIRONMENT.parse(source)
    for node in tree.find_all(nodes.Compare):
        yield from ((node.lineno, fault) for fault in faults_of_comparison(node))
    for node in tree.find_all(nodes.Call):
        if isinstance(node.node, nodes.Getattr) and node.node.attr in METHODS:
            yield node.lineno, "calls a method of a text or a collection"
    for node in tree.find_all(nodes.Filter):
        if node.name in ("sum", "groupby") or (
            node.name in SELECTIONS and COMPARISONS & {*constants(*node.args)}
        ):
            yield node.lineno, "sifts results"
        if node.name in ("map", *SELECTIONS) and "signs" in constants(*node.args, *node.kwargs):
            yield node.lineno, "computes a sign"


@pytest.mark.parametrize("path", sorted(TEMPLATES.glob("*.j2")), ids=lambda path: path.name)
def test_a_template_only_lays_out(path):
    assert list(faults(path.read_text())) == []


@pytest.mark.parametrize(
    ("expression", "fault"),
    [
        ('"star" in (case.detail or "")', "reads English"),
        ('"," in case|nature', "reads English"),
        ('"the table" in missing', "reads English"),
        ("case.detail.split()", "calls a method of a text or a collection"),
        ("found.append(each)", "calls a method of a text or a collection"),
        ("crossing.estimate < 0", "computes a sign"),
        ('facts|map(attribute="signs")', "computes a sign"),
        ('cases|selectattr("type", "eq", "center")', "sifts results"),
        ('case.stability == "stabel"', "names no status"),
    ],
)
def test_each_kind_of_fault_is_seen(expression, fault):
    assert list(faults(f"<< {expression} >>")) == [(1, fault)]
