"""Starting, asking and ending the process that runs `smt_worker.py`."""

from __future__ import annotations

import atexit
import json
import os
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from reportgen.algebra.limits import clock, in_force
from reportgen.errors import EnvironmentFailure
from reportgen.processes import interrupts_held

#: How the process ends if it is killed or terminated, as opposed to stopping itself.
_FROM_OUTSIDE = (-9, -15)


class Z3Process:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._loaded: subprocess.Popen[bytes] | None = None
        #: How many questions have gone unanswered.
        self.stops = 0
        self._overran: set[str] = set()
        atexit.register(self.close)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._disown)

    def start(self) -> subprocess.Popen[bytes]:
        if self._process is None:
            script = Path(__file__).with_name("smt_worker.py")
            try:
                with interrupts_held():
                    self._process = subprocess.Popen(
                        [sys.executable, "-P", script, str(os.getpid())],
                        stdin=subprocess.PIPE,
                        stdout=subprocess.PIPE,
                    )
            except OSError as error:
                raise EnvironmentFailure(f"Cannot start Z3's process: {error.strerror}.") from None
        return self._process

    def ask(self, query: Mapping[str, Any]) -> dict[str, Any] | None:
        """None if the question overran. If the process is killed from outside, another gets one more try."""
        if (question := json.dumps(query)) not in self._overran:
            for _ in range(2):
                with clock.step():
                    line, status = self._exchange(question)
                if line:
                    return dict(json.loads(line))
                if status not in _FROM_OUTSIDE:
                    break
            if in_force().timeout is None:
                self._overran.add(question)
        self.stops += 1
        return None

    def _exchange(self, question: str) -> tuple[bytes, int | None]:
        process, line = self.start(), b""
        assert process.stdin and process.stdout
        try:
            with suppress(OSError):
                if self._loaded is not process:
                    with clock.paused():  # Or one step that overruns would make the next one late too.
                        process.stdout.readline()
                    self._loaded = process
                process.stdin.write(f"{clock.seconds_left() or 0} {question}\n".encode())
                process.stdin.flush()
                line = process.stdout.readline()
        finally:
            if not line.endswith(b"\n"):  # Also on an interrupt, so that no stale answer is read later.
                line = b""
                self.close()
        return line, process.returncode

    def close(self) -> None:
        if process := self._process:
            self._process = None
            process.kill()
            with suppress(OSError):
                process.communicate()

    def _disown(self) -> None:
        """A forked child needs a process of its own."""
        if process := self._process:
            self._process, process.returncode = None, 0
            for pipe in filter(None, (process.stdin, process.stdout)):
                pipe.close()
