"""The whole run shares one cache, never the user's own. A test of a cold path passes --no-cache."""

import os
from tempfile import TemporaryDirectory

from reportgen.app.cache.store import LOCATION_VARIABLE
from reportgen.processes import collect_rarely


def pytest_configure(config):
    collect_rarely()
    # This runs before any worker or subprocess starts, and they inherit the variable.
    if not os.environ.get(LOCATION_VARIABLE):
        directory = TemporaryDirectory(prefix="reportgen-cache-", ignore_cleanup_errors=True)
        os.environ[LOCATION_VARIABLE] = directory.name
        config.add_cleanup(directory.cleanup)
