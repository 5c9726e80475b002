"""Refuted claims are ranked and merged, and a caveat keeps a proved claim apart."""

import json

import pytest
from claims.claim_checking import PREDATOR, claim, verdict
from commands import model_file, reportgen

from reportgen.analyses.field import VectorField
from reportgen.claims.check import check
from reportgen.claims.errata import errata_of
from reportgen.errors import InputError
from reportgen.model.load import loads


def false(ref, then="K < d", **keys):
    return claim(ref=ref, then=then, expect="refuted", **keys)


def errata(*claims):
    model = loads(PREDATOR + "".join(claims))
    found = errata_of(check(model, VectorField.of(model.system)))
    return [(each.rank, [member.claim.ref for member in each.members]) for each in found]


@pytest.mark.parametrize(
    ("keys", "rank"),
    [
        ({"given": "d <= K", "then": "y_s > 0"}, "boundary"),
        ({"given": "d <= K", "then": "saddle(E_1)"}, "boundary"),
        ({"then": "y_s != 0"}, "boundary"),
        ({"then": "x*K > 0"}, "boundary"),
        ({"given": "d == 2*K and K >= 1", "then": "d > 2"}, "boundary"),
        ({"chain": ["d*y_s", "d + d^2/K", "d - d^2/K"]}, "slip"),
        ({"chain": ["d*y_s", "d - d^2/K", "d + d^2/K"]}, None),
        ({"chain": ["d*y_s", "d + d^2/K"]}, None),
        ({"then": "stable(E_1)"}, None),
        # These fail on a thin set, but it is all that the claim is about, or is there for all parameters.
        ({"given": "d == K", "then": "hyperbolic(E_1)"}, None),
        ({"given": "d^2 + K^2 == 1", "then": "d > 2"}, None),
        ({"given": "x > 0", "then": "x != K"}, None),
        ({"then": "abs(d - K) != d - K"}, None),
    ],
)
def test_a_rank_is_given_only_where_it_is_proved(keys, rank):
    found = verdict(PREDATOR, **keys)
    assert (found.status, found.rank) == ("refuted", rank)


def test_errata_are_merged_and_ordered_by_their_gravest_stated_rank():
    assert errata(
        false("a", rank="transcription"),
        false("b", then="K != d"),
        false("c", rank="slip"),
        false("d"),
        false("e", rank="theorem", follows_from="c"),
        false("f", then="K != d", rank="slip"),
    ) == [
        ("theorem", ["c", "e"]),
        (None, ["d"]),
        ("boundary", ["b"]),
        ("slip", ["f"]),
        ("transcription", ["a"]),
    ]


def test_a_boundary_case_does_not_excuse_what_follows_from_it():
    assert errata(false("a", then="K != d"), false("b", follows_from="a")) == [(None, ["a", "b"])]


def test_a_claim_that_turns_out_true_is_accused_of_nothing():
    assert errata(false("a", then="K > 0", rank="theorem"), false("b", follows_from="a")) == [(None, ["b"])]


@pytest.mark.parametrize(
    ("claims", "message"),
    [
        (false("Lemma 1") + false("b", follows_from="Lema 1"), "follows_from: no claim .* mean 'Lemma 1'"),
        (false("a") + false("a") + false("b", follows_from="a"), '2 claims have ref = "a"'),
        (false("a", follows_from="a"), "cannot follow from itself"),
        (false("a", follows_from="b") + false("b", follows_from="a"), "name the first cause"),
        (claim(ref="a", then="K > 0") + false("b", follows_from="a"), '"a" is no erratum'),
        (claim(then="K > 0", rank="slip"), 'rank: .* expect = "refuted"'),
        (false("a", rank="grave"), "rank: .*theorem"),
        (false("a", caveat="gap", note="Why."), 'caveat: .* expect = "proved"'),
        (claim(then="K > 0", caveat="gap"), "caveat: a caveat needs a note"),
    ],
)
def test_a_misused_key_is_refused_with_its_place(claims, message):
    with pytest.raises(InputError, match=rf"model.toml:\d+: claim\[\d\].*{message}"):
        loads(PREDATOR + claims)


@pytest.mark.parametrize(
    ("then", "idle"),
    [
        ("K < 1", {"d"}),
        ("rhs(y) < 0", {"K"}),
        ("K + d - d < 1", set()),
        ("equilibrium((1, 0))", {"d"}),
        ("not equilibrium((0, 0))", set()),
        ("count() == 1", set()),
    ],
)
def test_only_values_that_play_no_part_are_idle(then, idle):
    found = verdict(PREDATOR, then=then)
    assert {*found.idle} == idle
    assert {"K", "d"} <= found.counterexample.keys()


def test_the_terminal_the_json_and_diff_tell_a_caveat(tmp_path):
    rest = false("b", rank="slip") + false("c", follows_from="b")
    plainly = model_file(tmp_path, PREDATOR + claim(ref="a", then="K > 0") + rest)
    model = tmp_path / "caveat.toml"
    model.write_text(PREDATOR + claim(ref="a", then="K > 0", caveat="gap", note="Why.") + rest)
    lines = reportgen("check", model).out.splitlines()
    assert lines[-2:] == [
        "One erratum: 1 changing nothing.",
        "Three claims: 2 refuted, 1 true with a gap in the proof; all as expected.",
    ]
    claims = json.loads(reportgen("check", model, "--json").out)["claims"]
    assert [(c["verdict"], c["caveat"], c["erratum"], c["rank"]) for c in claims] == [
        ("proved", "gap", None, None),
        *[("refuted", None, 1, "slip")] * 2,
    ]
    assert "claims[a].caveat" in reportgen("diff", plainly, model).out
