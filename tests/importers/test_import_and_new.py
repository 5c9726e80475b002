import subprocess

from commands import reportgen

from reportgen.app.build.request import Request, stamps
from reportgen.app.cache.builds import KeptBuild, Summary
from reportgen.app.cache.store import Store
from reportgen.app.diff_sources import earlier
from reportgen.model.loading import load


def ode_file(directory):
    (directory / "rates.ode").write_text("par a=-2\n")
    (path := directory / "m.ode").write_text("#include rates.ode\nx'=a-x\n")
    return path


def test_import_prints_or_writes_and_overwrites_only_by_force(tmp_path):
    source, target = ode_file(tmp_path), tmp_path / "m.toml"
    printed = reportgen("import", source).out
    assert reportgen("import", source, "-o", target).status == 0
    assert target.read_text() == printed and load(target).system == load(source).system
    target.write_text("mine")
    refused = reportgen("import", source, "-o", target)
    assert (refused.status, "--force" in refused.err, target.read_text()) == (2, True, "mine")
    assert reportgen("import", source, "-o", source, "--force").status == 2
    assert reportgen("import", source, "-o", target, "--force").status == 0
    assert target.read_text() == printed
    assert reportgen("import", source, "-o", target / "below.toml").status == 3
    assert reportgen("import", target).status == 2


def test_a_command_takes_the_file_itself(tmp_path):
    (found,) = reportgen("classify", ode_file(tmp_path), "--at", "a=-2", "--json").json["equilibria"]
    assert (found["point"], found["stability"]) == ([-2], "stable")


def test_an_included_file_counts_as_an_input(tmp_path):
    request, store = Request(str(ode_file(tmp_path)), tmp_path / "out", pdf=False), Store(tmp_path / "cache")
    KeptBuild(store, request).keep(Summary([], [], [], False), tmp_path / "out")
    before = stamps(request)
    assert KeptBuild(store, request).recall()
    (tmp_path / "rates.ode").write_text("par a=-30\n")
    assert stamps(request) != before and KeptBuild(store, request).recall() is None


def test_a_revision_is_read_with_its_own_included_files(tmp_path):
    source = ode_file(tmp_path)
    committed = load(source).system
    for words in ("init -q", "add .", "-c user.name=A -c user.email=a@example.org commit -qm First"):
        subprocess.run(["git", *words.split()], cwd=tmp_path, check=True)
    (tmp_path / "rates.ode").write_text("par a=3\n")
    assert earlier(str(source), tmp_path / "out", "HEAD").system == committed != load(source).system


def test_new_writes_a_model_and_never_overwrites(tmp_path):
    path = tmp_path / "my-model.toml"
    assert reportgen("new", tmp_path / "my-model").status == 0
    checked = reportgen("check", path, "--json")
    assert (checked.err, checked.json["claims"][0]["verdict"], load(path).title) == ("", "proved", "My model")
    path.write_text("mine")
    assert (reportgen("new", path).status, path.read_text()) == (2, "mine")
    assert reportgen("new", "").status == 2
