"""Ctrl-C, sent as a terminal sends it: to the command and all its workers."""

import os
import signal
import subprocess
import sys
import time

import pytest
from robust.validity import check_svg

pytestmark = pytest.mark.skipif(not hasattr(os, "killpg"), reason="needs process groups")
# A test run in the background inherits that Ctrl-C is ignored. Three workers are used whatever the machine has.
SETUP = """
import os, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
os.sched_getaffinity = lambda _: range(3)
"""
COMMAND = f"{SETUP}from kurventafel.cli import main\nmain()"
# Every value is refused at once, so the workers are idle when the last one is reported.
IDLE_SWEEP = f"""{SETUP}
import kurventafel, time
values = [-1, -2, -3]
left = values.copy()
def progress():
    left.pop()
    if not left:
        time.sleep(0.5)
        os.killpg(0, signal.SIGINT)
        time.sleep(60)
try:
    kurventafel.load("chart.toml").sweep("k", values, "swept", progress=progress)
except KeyboardInterrupt:
    print("stopped")
"""
CHART = 'equation = "c = k*a + b"\nvariables = { a = [1, 9], b = [1, 9] }\nconstants.k = { value = 1, above = 0 }\n'
EARLIER = b"the earlier sheet"


def started(folder, line):
    command = [sys.executable, "-c", COMMAND, *line.split()]
    return subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True, start_new_session=True)


def interrupt(process):
    os.killpg(process.pid, signal.SIGINT)
    said = process.communicate(timeout=120)[1]
    assert process.returncode == 130, said
    assert said.splitlines()[-1].startswith("interrupted: ")
    assert "Traceback" not in said


def test_during_a_draw(tmp_path):
    # The warning about the encoding tells that the work has begun.
    (tmp_path / "chart.toml").write_text(f"{CHART}# °C", encoding="cp1252")
    (tmp_path / "sheet.pdf").write_bytes(EARLIER)
    with started(tmp_path, "draw chart.toml --sheet 5000x5000mm -o sheet.pdf") as process:
        assert process.stderr.readline().startswith("warning: ")
        interrupt(process)
    assert (tmp_path / "sheet.pdf").read_bytes() == EARLIER
    assert len(list(tmp_path.iterdir())) == 2


def test_during_a_sweep(tmp_path):
    (tmp_path / "chart.toml").write_text(CHART, encoding="utf-8")
    folder = tmp_path / "chart"
    folder.mkdir()
    earlier = folder / "chart-k=200.svg"
    earlier.write_bytes(EARLIER)
    with started(tmp_path, "draw chart.toml --sweep k=1:200:1 --format svg") as process:
        while process.poll() is None and len(list(folder.glob("*.svg"))) < 4:
            time.sleep(0.005)
        interrupt(process)
    assert earlier.read_bytes() == EARLIER
    for path in set(folder.iterdir()) - {earlier}:
        check_svg(path)


def test_idle_workers_stay_quiet(tmp_path):
    (tmp_path / "chart.toml").write_text(CHART, encoding="utf-8")
    command = [sys.executable, "-c", IDLE_SWEEP]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, start_new_session=True, check=True)
    assert (result.stdout, result.stderr) == ("stopped\n", "")
