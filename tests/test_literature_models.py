"""The models in tests/models give the equilibria and the verdicts that their files expect."""

import tomllib

import pytest
from dynamics.running import LITERATURE, analysis, classified, text_of

FILES = {path.stem: tomllib.loads(path.read_text()) for path in sorted(LITERATURE.glob("*.toml"))}


def each(table, label):
    entries = ((name, i, entry) for name, file in FILES.items() for i, entry in enumerate(file[table]))
    return [pytest.param(name, index, id=f"{name}-{entry[label]}") for name, index, entry in entries]


@pytest.mark.parametrize(("name", "index"), each("example", "name"))
def test_example(name, index):
    example = FILES[name]["example"][index]
    found = classified(text_of(name), example["at"])
    if "equilibria" not in example:
        assert [entry["type"] for entry in found if entry["point"] is None] == ["non_isolated"]
        return
    expected = example["equilibria"]
    assert [entry["point"] for entry in found] == [pytest.approx(e["point"], rel=1e-10) for e in expected]
    for entry, right in zip(found, expected, strict=True):
        assert entry["type"] == right.get("type")
        assert entry["stability"] == right["stability"]
        assert not entry["numerical"]


@pytest.mark.parametrize(("name", "index"), each("claim", "ref"))
def test_claim(name, index):
    claim, checked = FILES[name]["claim"][index], analysis(text_of(name)).checked[index]
    assert checked.verdict.status == claim.get("expect", "proved")
    if "correction" in claim:
        assert checked.correction.status == "proved"
