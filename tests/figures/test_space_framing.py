"""The box of a portrait in space, on fields whose attractors are known."""

from math import inf

from reportgen.model.language.parse import parse
from reportgen.output.figures.space import scenery_of
from reportgen.output.figures.specs import LabelledFlow, SpacePortrait


def box_of(texts, *equilibria):
    flow = LabelledFlow(
        dict(zip("xyz", map(parse, texts), strict=True)), {}, ((-inf, inf),) * 3, tuple("xyz")
    )
    return scenery_of(SpacePortrait(flow, tuple(("", *each) for each in equilibria))).box


def test_orbits_that_spiral_away_do_not_set_the_axes():
    assert abs(box_of(["x/5 - y", "x + y/5", "-z"], ((0, 0, 0), "unstable"))).max() <= 3


def test_a_cycle_is_framed_without_a_distant_repellor():
    texts = ["x - y - x*(x^2 + y^2)", "x + y - y*(x^2 + y^2)", "(z - 1)*(z - 6)"]
    box = box_of(texts, ((0, 0, 1), "unstable"), ((0, 0, 6), "unstable"))
    assert box[0, 0] < -0.99 and box[0, 1] > 0.99 and box[2, 1] < 3


def test_a_lone_sink_keeps_the_orbits_that_fall_into_it():
    assert abs(box_of(["-x", "-2*y", "-3*z"], ((0, 0, 0), "stable"))).max(axis=1).min() > 0.5
