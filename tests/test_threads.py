"""Calls from several threads give what they give from one."""

import os
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from commands import contents

import reportgen
from reportgen.processes import exclusive

PREY = "x' = r*x*(1 - x) - x*y/(a + x); y' = y*(x - d)"


def together(*calls):
    with ThreadPoolExecutor(len(calls)) as pool:
        return [each.result() for each in [pool.submit(call) for call in calls]]


def verdicts(model, **options):
    return [(each.verdict, each.counterexample) for each in reportgen.check(model, **options)]


def test_each_thread_gets_the_answers_to_its_own_questions(tmp_path, monkeypatch):
    monkeypatch.setenv("REPORTGEN_CACHE", str(tmp_path))
    # Each false claim fails only near a = b = k/567, where only Z3 finds it. Only Z3 proves the true ones.
    false, true = (
        reportgen.load("x' = a*x - b*x^2", claim=[{"then": text.format(k)} for k in range(1200, 1210)])
        for text in ("(a - b)^2 + (a - {}/567)^2 > 1/10^8", "a^6 + {}/567 > a")
    )
    refuted, proved = together(partial(verdicts, false), partial(verdicts, true))
    assert [each[0] for each in refuted + proved] == ["refuted"] * 10 + ["proved"] * 10
    assert refuted == verdicts(false) == verdicts(false, cache=False)


@pytest.mark.filterwarnings("ignore::reportgen.ReportgenWarning")
def test_results_do_not_depend_on_what_other_threads_do():
    def derived(effort):
        found = reportgen.derive(PREY, cache=False, effort=effort)
        return found.document, [each.stable_when for each in found.equilibria.values()]

    calls = [
        partial(derived, 1),
        partial(derived, 0.001),
        lambda: repr(reportgen.classify(PREY, r=1, a=1, d=0.5)),
        lambda: reportgen.load("refuge").equations,
    ]
    alone = [call() for call in calls]
    assert together(*calls) == alone and alone[0] != alone[1]


def test_builds_from_threads_write_the_same_files(tmp_path):
    def built(folder):
        reportgen.build("x' = x*(1 - x - y); y' = y*(2*x - 1)", tmp_path / folder, pdf=False, cache=False)

    together(partial(built, "first"), partial(built, "second"), partial(built, "second"))
    built("alone")
    assert contents(tmp_path / "first") == contents(tmp_path / "second") == contents(tmp_path / "alone")
    assert os.listdir(tmp_path / "second") == ["model"]


def test_a_warning_points_to_the_caller():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", reportgen.ReportgenWarning)
        reportgen.derive(PREY, cache=False, effort=0.001)
    assert {each.filename for each in caught} == {__file__}


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_fork_waits_for_the_call_of_another_thread():
    begun, steps = threading.Event(), []

    @exclusive
    def call():
        begun.set()
        steps.append(verdicts(model, cache=False))

    model = reportgen.load("x' = r - x", claim=[{"then": "r^6 + 1 > r"}])
    thread = threading.Thread(target=call)
    thread.start()
    begun.wait()
    if not (child := os.fork()):
        try:
            os._exit(0 if steps == [verdicts(model, cache=False)] else 1)
        finally:
            os._exit(2)
    thread.join()
    assert os.waitpid(child, 0)[1] == 0 and steps[0][0][0] == "proved"
