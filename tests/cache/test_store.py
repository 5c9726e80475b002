"""The store and the codec: damage is a miss, and a value comes back as it was."""

import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from math import inf

import numpy
import pytest

from reportgen.algebra.expression import ZERO, Symbol, constant
from reportgen.algebra.irrational import Pi, elementary, real_roots, sqrt
from reportgen.app.cache import keys
from reportgen.app.cache.codec import Uncodable, decode, encode
from reportgen.app.cache.keys import digest
from reportgen.app.cache.memo import Memo
from reportgen.app.cache.store import Store, users_store
from reportgen.claims.verdict import Verdict
from reportgen.model.language.parse import parse
from reportgen.model.statuses import Status

KEY, OTHER = digest("key"), digest("other")


@pytest.mark.parametrize(
    "damage",
    [
        lambda entry, other: b"",
        lambda entry, other: entry[:-1],
        lambda entry, other: entry.replace(b"proved", b"PROVED"),
        lambda entry, other: other,
    ],
    ids=["emptied", "truncated", "altered", "copied from another"],
)
def test_a_damaged_entry_is_a_miss_and_can_be_written_again(tmp_path, damage):
    store = Store(tmp_path)
    store.write(KEY, b"proved")
    store.write(OTHER, b"refuted")
    entry, other = (tmp_path / f"{key}.entry" for key in (KEY, OTHER))
    entry.write_bytes(damage(entry.read_bytes(), other.read_bytes()))
    assert store.read(KEY) is None
    store.write(KEY, b"proved")
    assert store.read(KEY) == b"proved"


def test_a_directory_that_cannot_be_made_holds_nothing(tmp_path):
    (tmp_path / "file").touch()
    store = Store(tmp_path / "file" / "cache")
    store.write(KEY, b"proved")
    assert store.read(KEY) is None


def test_readers_among_writers_see_only_whole_entries(tmp_path):
    versions = [bytes([index]) * 100_000 for index in range(20)]

    def write_and_read(content):
        Store(tmp_path).write(KEY, content)
        return Store(tmp_path).read(KEY)

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(write_and_read, versions)) <= set(versions)
    assert len(os.listdir(tmp_path)) == 1


def test_the_size_is_bounded_by_dropping_what_is_unused(tmp_path):
    store = Store(tmp_path, most_bytes=100_000)
    mine, left_by_a_kill = tmp_path / "notes.entry", tmp_path / f"{KEY}.x1_y.partial"
    for path in (mine, left_by_a_kill):
        path.touch()
        os.utime(path, (0, 0))
    store.write(KEY, b"in use")
    for index in range(1, 60):
        store.write(digest(str(index)), bytes(5000))
        os.utime(tmp_path / f"{digest(str(index))}.entry", (index, index))
        assert sum(path.stat().st_size for path in tmp_path.iterdir()) <= 100_000
        if index % 10 == 0:
            os.utime(tmp_path / f"{KEY}.entry", (0, 0))
            assert store.read(KEY) == b"in use"
    assert mine.exists() and not left_by_a_kill.exists()
    assert store.read(digest("59")) and not store.read(digest("1"))


def test_the_location(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("REPORTGEN_CACHE", str(tmp_path / "chosen"))
    assert users_store().directory == tmp_path / "chosen"
    monkeypatch.delenv("REPORTGEN_CACHE")
    assert users_store().directory == tmp_path / "reportgen"


def test_the_version_follows_the_source_and_the_libraries(tmp_path, monkeypatch):
    monkeypatch.setattr(keys, "_PACKAGE", tmp_path)
    versions = []
    for source, library in (("a = 1", "1.0"), ("a = 2", "1.0"), ("a = 2", "1.1"), ("a = 1", "1.0")):
        (tmp_path / "module.py").write_text(source)
        monkeypatch.setattr(keys, "version", lambda name, library=library: library)
        versions.append(keys.code_version.__wrapped__())
    assert len(set(versions)) == 3 and versions[0] == versions[3]


def test_values_come_back_as_they_were():
    x, y = Symbol("x").expr, Symbol("y").expr
    (root,) = real_roots([Fraction(each) for each in (-1, -1, 0, 0, 0, 1)])
    exact = [
        ZERO,
        constant(Fraction(-3, 7)),
        (sqrt(x + root) - y**3 / 5) / (x - elementary("exp", y)),
        Pi().expr,
    ]
    plain = [(1, True, 1.0), {"b": None, "a": b"\0"}, frozenset({-1, 0}), (0.0, -0.0, -inf, 1j), "\udc80"]
    value = [exact, plain, parse("0.50*a < sqrt(b) or not c == 1/2")]
    assert repr(decode(encode(value))) == repr(value)
    assert decode(encode(exact[2])) * exact[1] == exact[2] * exact[1]
    assert decode(encode(Fraction(10**5000, 3))) == Fraction(10**5000, 3)
    assert repr(decode(encode((numpy.float64(0.1), numpy.True_)))) == "(0.1, True)"


def test_a_status_comes_back_as_itself_and_its_text_as_text():
    status, text = decode(encode([Status.PROVED, "proved"]))
    assert status is Status.PROVED and type(text) is str


@pytest.mark.parametrize(
    ("kind", "member"), [("reportgen.model.statuses:Status", "mro"), ("signal:Signals", "SIGINT")]
)
def test_only_members_of_the_packages_enumerations_are_read(kind, member):
    with pytest.raises(Uncodable):
        decode(json.dumps([member, [kind, 0]]).encode())


def test_equal_values_have_equal_bytes_however_they_share_their_parts():
    part = Verdict("proved")
    assert encode([part, part]) == encode([part, Verdict("proved")])
    assert encode(parse("0.5")) != encode(parse("0.50"))


@pytest.mark.parametrize(
    "kind", ["builtins:print", "pathlib:Path", "reportgen.app.cache.store:Store", "this:s", "print"]
)
def test_only_the_packages_records_are_read(kind):
    with pytest.raises(Uncodable):
        decode(json.dumps([[kind]]).encode())


@pytest.mark.parametrize("content", [b"{", b"[]", b"7", b'[["tuple",5]]', encode(parse("a"))])
def test_an_entry_of_the_wrong_type_is_a_miss(tmp_path, content):
    store = Store(tmp_path)
    memo = Memo(store, Verdict, "input")
    memo.keep(Verdict("proved"))
    assert memo.recall() == Verdict("proved")
    (entry,) = tmp_path.iterdir()
    store.write(entry.stem, content)
    assert memo.recall() is None


def test_no_verdict_is_believed_that_other_code_has_kept(tmp_path):
    """The other code is this package with a solver that never finds a point, and so proves a false claim."""
    other, package = tmp_path / "other", keys._PACKAGE
    shutil.copytree(package, other / "reportgen", ignore=shutil.ignore_patterns("__pycache__"))
    with open(other / "reportgen/algebra/smt.py", "a") as source:
        source.write("\n_worker.ask = lambda query: {'status': 'unsat', 'seconds': 0}\n")
    model = tmp_path / "model.toml"
    model.write_text(
        '[equations]\nx = "a - b*x"\n[[claim]]\nthen = "(a - b)^2 + (a - 1201/567)^2 > 1/10^8"\n'
    )

    def verdict(folder):
        command = [sys.executable, "-m", "reportgen", "check", model, "--json"]
        variables = os.environ | {"REPORTGEN_CACHE": str(tmp_path / "cache")}
        done = subprocess.run(command, cwd=folder, env=variables, capture_output=True)
        return json.loads(done.stdout)["claims"][0]["verdict"]

    assert verdict(other) == "proved" and os.listdir(tmp_path / "cache")
    assert verdict(package.parent) == "refuted"
