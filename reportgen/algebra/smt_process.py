"""Starting, asking and ending the process that runs `smt_worker.py`, whose head describes the protocol."""

import atexit
import json
import os
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from reportgen.algebra.limits import clock, in_force
from reportgen.algebra.smt_worker import GREETING, OVERRAN
from reportgen.errors import EnvironmentFailure
from reportgen.processes import ending, exclusive, interrupts_held

#: Some earlier versions find no solution where there is one, and so prove false claims.
OLDEST_Z3 = (4, 15, 8)
_OLDEST = ".".join(map(str, OLDEST_Z3))
_REMEDY = f"Install a working one with: pip install --force-reinstall 'z3-solver>={_OLDEST}'"
_WORKER = Path(__file__).with_name("smt_worker.py")


class _Lost(Exception):
    """The process ended or spoke out of turn, and another may yet answer the question."""


class Z3Process:
    """This is one child process, which is started when it is first needed and again after it has ended."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._greeted = False
        self._numbers = count(1)
        self._overran: set[str] = set()
        #: This counts the questions that a timer has stopped.
        self.stops = 0
        atexit.register(self.close)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._disown)

    def start(self) -> subprocess.Popen[bytes]:
        if self._process is None:
            self._greeted = False
            try:
                with interrupts_held():
                    self._process = subprocess.Popen(
                        [sys.executable, "-P", _WORKER, str(os.getpid())],
                        stdin=subprocess.PIPE,
                        stdout=subprocess.PIPE,
                        stderr=subprocess.DEVNULL,
                    )
            except OSError as error:
                raise EnvironmentFailure(f"Cannot start Z3's process: {error.strerror}.") from None
        return self._process

    @exclusive
    def ask(self, query: Mapping[str, Any]) -> dict[str, Any] | None:
        """Return Z3's answer, or None if a timer stopped it. A process that is lost is replaced once."""
        question, answer = json.dumps(query), None
        if question not in self._overran:
            try:
                answer = self._exchange(question)
            except _Lost:
                try:
                    answer = self._exchange(question)
                except _Lost as cause:
                    raise EnvironmentFailure(f"Z3 failed twice on one question: {cause}.") from None
        if answer is None:
            self.stops += 1
            if in_force().timeout is None:
                self._overran.add(question)
        return answer

    def _exchange(self, question: str) -> dict[str, Any] | None:
        process, number = self.start(), next(self._numbers)
        assert process.stdin and process.stdout
        try:
            if not self._greeted:
                with clock.paused():  # Otherwise one step that overruns would make the next one late too.
                    self._await_greeting(process)
            with clock.step():
                with suppress(OSError):  # If the process has ended, its status says why.
                    process.stdin.write(f"{number} {clock.seconds_left() or 0} {question}\n".encode())
                    process.stdin.flush()
                line = process.stdout.readline()
            if not line.endswith(b"\n"):
                if (status := process.wait()) not in OVERRAN:
                    raise _Lost(f"its process {ending(status)}")
                self.close()
                return None
            answered, _, text = line.partition(b" ")
            if answered != b"%d" % number:
                raise _Lost("its answer was to another question")
            answer = dict(json.loads(text))
            if "failure" in answer:
                raise _Lost(answer["failure"])
            return answer
        except BaseException:  # An interrupt counts too, since the answer would be left in the pipe.
            self.close()
            raise

    def _await_greeting(self, process: subprocess.Popen[bytes]) -> None:
        """Wait until Z3 has loaded, and refuse one that cannot be trusted."""
        # Python's own start may print something first.
        line = next((each for each in process.stdout or () if each.startswith(GREETING.encode())), None)
        if line is None:
            raise _Lost(f"its process {ending(process.wait())} while it loaded")
        greeting = json.loads(line[len(GREETING) :])
        if "failure" in greeting:
            raise EnvironmentFailure(f"Cannot load Z3 ({greeting['failure']}). {_REMEDY}")
        if tuple(greeting["version"]) < OLDEST_Z3:
            version = ".".join(map(str, greeting["version"][:3]))
            raise EnvironmentFailure(
                f"Z3 {version} is too old: versions before {_OLDEST} can prove false claims. {_REMEDY}"
            )
        self._greeted = True

    def close(self) -> None:
        if process := self._process:
            self._process = None
            process.kill()
            with suppress(OSError):
                process.communicate()

    def _disown(self) -> None:
        """Leave the process to the parent, since a forked child needs one of its own."""
        if process := self._process:
            self._process, process.returncode = None, 0
            for pipe in filter(None, (process.stdin, process.stdout)):
                pipe.close()
