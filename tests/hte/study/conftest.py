import contextlib
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]  # the code under test, whichever copy is installed


class Toy:
    """A private copy of the toy study, and the processes started for it."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []
        self.source = Path(shutil.copy(Path(__file__).with_name("toy_study.py"), folder))

    def spawn(self, *command, cwd=None, **options):
        path = os.pathsep.join([str(self.folder), str(ROOT)])
        environment = {**os.environ, "PYTHONPATH": path, "PYTHONDONTWRITEBYTECODE": "1"}
        options = {"env": environment, "start_new_session": True, "text": True, **options}
        self.processes.append(
            subprocess.Popen([sys.executable, *command], cwd=cwd or self.folder, **options)
        )
        return self.processes[-1]

    def start(self, *flags):
        code = "import toy_study; raise SystemExit(toy_study.main())"
        return self.spawn("-c", code, *flags, stderr=subprocess.PIPE, preexec_fn=_accept_ctrl_c)

    def run(self, *flags, status=0):
        process = self.start(*flags)
        errors = process.communicate(timeout=180)[1]
        assert process.returncode == status, errors
        return errors

    def messages(self, errors):
        """The lines of standard error, without the progress bar."""
        return [line for line in errors.splitlines() if line and "% |" not in line]

    def values(self, out="results"):
        return (self.folder / out / "values.csv").read_text()

    def calls(self):
        path = self.folder / "calls"
        return path.read_text().split() if path.exists() else []

    def cached(self):
        return sorted(self.folder.glob("results/cache/*/[!.]*"))

    def wait_until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, "gave up waiting"
            time.sleep(0.02)


def _accept_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background test run inherits "ignore"


@pytest.fixture
def toy(tmp_path):
    study = Toy(tmp_path)
    yield study
    for process in study.processes:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()
