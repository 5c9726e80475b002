"""A process that answers questions with Z3, and ends itself if one overruns.

Z3 does not always honour its own limits, and only a process can be stopped from outside. This file runs as a
script, and imports nothing of the package.

The process first writes `GREETING` and Z3's version. Each line that it then reads holds a number, the elapsed
seconds allowed and a question, and the line that it writes in reply holds the same number and the answer.
Questions, answers and the version are JSON objects. One with the key "failure" says what went wrong.
"""

import json
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

GREETING = "z3 "
#: These are the exit statuses that only the process's own timers give.
if sys.platform == "win32":
    OVERRAN = (124,)
else:
    OVERRAN = (-signal.SIGPROF, -signal.SIGALRM)


def _value(value: Any) -> dict[str, Any]:
    """Describe a number as the k-th real root of a polynomial, whose lowest power comes first."""
    import z3

    if z3.is_algebraic_value(value):
        return {"polynomial": [each.as_string() for each in value.poly()], "index": value.index()}
    return {"polynomial": [str(-value.as_fraction()), "1"], "index": 1}


def _answer(query: dict[str, Any], context: Any) -> dict[str, Any]:
    import z3

    if query["quantified"]:
        tactic = z3.Tactic("nlqsat", context)
    else:
        tactic = z3.With(z3.Tactic("qfnra-nlsat", context), **query["options"])
    solver = tactic.solver()
    solver.set("rlimit", query["rlimit"])
    try:
        solver.from_string(query["script"])
        if (status := solver.check()) != z3.sat:
            return {"status": str(status)}
        model = solver.model()
        values = {name: model[z3.Real(name, context)] for name in query["wanted"]}
        return {"status": "sat", "values": {name: _value(v) for name, v in values.items() if v is not None}}
    except z3.Z3Exception as error:
        # In some places Z3 reports its limits as errors.
        if any(words in str(error) for words in ("resource limit", "canceled", "Overflow")):
            return {"status": "unknown"}
        raise


@contextmanager
def _ending_after(seconds: float, elapsed: float) -> Iterator[None]:
    """End the process if the block takes more than `seconds`.

    They are processor time where the platform can count it, so that a busy machine gives the same answers.
    `elapsed` is a limit on the real time too, unless it is 0.
    """
    if sys.platform == "win32":
        watchdog = threading.Timer(min(seconds, elapsed or seconds), os._exit, OVERRAN)
        watchdog.start()
        try:
            yield
        finally:
            watchdog.cancel()
    else:
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_PROF, seconds)
        signal.setitimer(signal.ITIMER_REAL, elapsed)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
            signal.setitimer(signal.ITIMER_REAL, 0)


def _follow(parent: int) -> None:
    """End with the parent, which cannot end this process if it is killed itself."""
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        threading.Thread(target=_follow, args=[int(sys.argv[1])], daemon=True).start()
    sys.set_int_max_str_digits(0)
    with open(os.dup(1), "w", encoding="ascii", buffering=1) as replies:
        os.dup2(2, 1)  # Nothing that Z3 prints may pass for an answer.
        label = f"\n{GREETING}"
        try:
            import z3

            print(label + json.dumps({"version": z3.get_version()}), file=replies)
            while True:
                # With a fresh context no answer depends on earlier ones. The caller is busy meanwhile.
                context = z3.Context()
                if not (line := sys.stdin.readline()).endswith("\n"):
                    return
                number, elapsed, text = line.split(" ", 2)
                label, query = f"{number} ", json.loads(text)
                start = time.process_time()
                with _ending_after(query["seconds"], float(elapsed)):
                    answer = _answer(query, context)
                print(label + json.dumps(answer | {"seconds": time.process_time() - start}), file=replies)
        except Exception as error:
            print(
                label + json.dumps({"failure": " ".join(str(error).split())[:200] or repr(error)}),
                file=replies,
            )


if __name__ == "__main__":
    main()
