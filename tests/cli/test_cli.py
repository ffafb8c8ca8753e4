"""The commands, as they are typed."""

import json
import math
import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from pytest import approx

from kurventafel.cli import main

CHARTS = ["leuprecht", "leuprecht-exact", "pasternak-optimum", "pasternak-reinforcement"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copy(Path(__file__).parents[1] / "data" / "sum.toml", tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def run(capsys):
    def command(line):
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        out, err = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code or 0, out=out, err=err)

    return command


def process(line, **environment):
    command = [sys.executable, "-m", "kurventafel", *line.split()]
    return subprocess.run(command, capture_output=True, text=True, env={**os.environ, **environment}, check=False)


def strict(result):
    assert result.code == 0, result.err
    return json.loads(result.out, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def test_list(run):
    entries = strict(run("list --json"))
    assert {entry["name"] for entry in entries} >= set(CHARTS)
    assert all({"draw", "solve"} <= set(entry["commands"]) for entry in entries if entry["name"] in CHARTS)
    lines = [line.split(maxsplit=1) for line in run("list").out.splitlines()]
    assert lines[: len(entries) + 1] == [["Charts"], *([entry["name"], entry["title"]] for entry in entries)]
    presets = strict(run("list --codes --json"))
    assert presets and all([preset["name"], preset["title"]] in lines for preset in presets)


@pytest.mark.parametrize(
    ("chart", "names"),
    [
        ("leuprecht", "mu delta beta r phi"),
        ("leuprecht-exact", "mu beta delta phi w gamma epsilon"),
        ("pasternak-optimum", "e_h m_p gamma delta n n_c"),
        ("pasternak-reinforcement", "mu_d mu_z m gamma delta n n_c"),
    ],
)
def test_show_lists_the_names_to_type_and_the_source(run, chart, names):
    result = run(f"show {chart}")
    assert (result.code, result.err) == (0, "")
    assert {line.split()[0] for line in result.out.splitlines() if line.strip()} >= set(names.split())
    assert "Bauzeitung" in result.out
    assert [mark for mark in ("$", "\\", "<<") if mark in result.out] == []


def test_show_takes_settings(run):
    rows = [line.split() for line in run("show sum.toml --set k=1.25 --range a=2:6 --range b=-4:9").out.splitlines()]
    assert ["k", "1.25"] in rows
    assert ["a", "2", "to", "6"] in [row[:4] for row in rows]
    assert ["b", "-4", "to", "9"] in rows


def test_solve_prints_a_line_a_value(run):
    result = run("solve sum.toml c=10 b=3")
    assert (result.code, result.out, result.err) == (0, "a = 3.5\nb = 3\nc = 10\nassumed: k = 2\n", "")


def test_solve_with_constants(run):
    result = run("solve pasternak-optimum e_h=1.5 m_p=0.1 delta=0.08 --set n=20 --set n_c=10 --json")
    (found,) = strict(result)["solutions"]
    assert found["gamma"] == approx(17.37, abs=0.005)


@pytest.mark.parametrize("infinity", ["inf", "∞"])
def test_pure_bending_is_strict_json(run, infinity):
    result = run(f"solve pasternak-optimum e_h={infinity} m_p=0.25 delta=0.1 --set n=20 --set n_c=10 --json")
    (found,) = strict(result)["solutions"]
    assert found["e_h"] == math.inf
    assert found["gamma"] == approx(23.71, abs=0.005)


def test_decimal_comma_in_a_constant(run):
    line = "solve pasternak-reinforcement m=0,36 gamma=15 delta=0,08 --set n=7,5 --json"
    assert strict(run(line))["solutions"][0]["xi"] == approx(7.5 / 22.5)


@pytest.mark.parametrize(("typed", "value"), [("7,5", 7.5), ("0,125", 0.125), ("−2", -2), ("1e-1", 0.1), ("+.5", 0.5)])
def test_spellings_of_a_number(run, typed, value):
    assert strict(run(f"solve sum.toml a={typed} b=10 --range a=−2,5:8 --json"))["solutions"][0]["a"] == value


def test_warning_goes_to_standard_error_each_time(run):
    for _ in range(2):
        result = run("solve sum.toml a=8 b=1 --range a=0:5 --range c=0:40 --json")
        assert strict(result) == {
            "solutions": [{"a": 8, "b": 1, "c": 17}],
            "units": {"a": "µm"},
            "assumed": {"k": 2},
            "checks": [],
        }
        assert result.err.startswith("warning: a = 8")
        assert result.err.count("\n") == 1


def test_bound_is_told(run):
    result = run("solve pasternak-optimum e_h=1.5 m_p=0.1 delta=0.08 --set gamma_allowed=18 --json")
    assert strict(result)["solutions"][0]["gamma"] == approx(18)
    assert "gamma_allowed" in result.err


def test_draw_takes_settings_ranges_and_sheet(run):
    result = run("draw sum.toml --set k=3 --range a=2:6 --sheet 150x200mm -o out.svg")
    assert (result.code, result.err) == (0, "")
    svg = ElementTree.parse("out.svg").getroot()
    assert [float(svg.get(side).removesuffix("mm")) for side in ("width", "height")] == [150, 200]
    for name, ends in {"a": (2, 6), "c": (6, 38)}.items():
        ticks = [float(tick.get("data-value")) for tick in svg.iterfind(f".//{{*}}line[@data-variable='{name}']")]
        assert (min(ticks), max(ticks)) == approx(ends, abs=0 if name == "a" else 2)


def test_proof(run):
    found = strict(run("proof pasternak-optimum --set n=20 --set n_c=10 --sheet A4-landscape --json"))
    assert (found["kind"], found["size_mm"]) == ("alignment", [297, 210])
    assert 0 <= found["miss_mm"] <= 0.05


def test_proof_in_words_writes_no_file(run, folder):
    result = run("proof sum.toml --sheet A5-portrait")
    assert result.code == 0
    assert "148 x 210 mm" in result.out
    assert [path.name for path in folder.iterdir()] == ["sum.toml"]


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("draw pasternak-optimum --set n=0", "n = 0"),
        ("draw pasternak-optimum --set n=-5", "n = -5"),
        ("draw pasternak-optimum --set n=nan", "n = nan"),
        ("draw pasternak-optimum --set n=inf", "n = inf"),
        ("draw pasternak-reinforcement --set n_c=0", "n_c = 0"),
        ("draw leuprecht-exact --set epsilon=0", "epsilon = 0"),
        ("draw leuprecht --set epsilon=2", "leuprecht-exact"),
        ("draw pasternak-optimum --range delta=0.04:1", "delta = 1"),
        ("draw leuprecht-exact --range beta=0.1:1.2", "beta = 1.2"),
        ("draw leuprecht --range mu=0.1:0.1", "no width"),
        ("draw pasternak-optimun", "'pasternak-optimum'?"),
        ("draw absent.toml", "absent.toml"),
        ("draw pasternak-optimum --set nc=10", "'n_c'?"),
        ("draw pasternak-optimum --set delta=0.1", "--range"),
        ("draw pasternak-optimum --range detla=0.04:0.1", "'delta'?"),
        ("draw sum.toml --sheet A9", "A9"),
        ("draw sum.toml --sheet 50x80mm", "100"),
        ("draw sum.toml --sheet 500x8000mm", "5,000"),
        ("draw sum.toml --set k", "NAME=VALUE"),
        ("draw sum.toml --set k=", "not a number"),
        ("draw sum.toml --set k=ten", "'ten'"),
        ("draw sum.toml --set k=1,500", "ambiguous"),
        ("draw sum.toml --set k=1 --set k=2", "twice"),
        ("draw sum.toml --range a=1-5", "LOW:HIGH"),
        ("draw sum.toml -o earlier.docx", ".pdf"),
        ("draw sum.toml -o nowhere/out.svg", "nowhere"),
        ("show leuprecht --set gamma=1.2", "gamma = 1.2"),
        ("proof pasternak-optimum --set n=0 --json", "n = 0"),
        ("solve pasternak-optimum e_h=1.5 m_p=0.1 delta=1 --json", "delta = 1"),
        ("solve leuprecht-exact mu=0.1 beta=1.2 delta=0.2", "beta = 1.2"),
        ("solve leuprecht-exact mu=nan beta=0.3 delta=0.2", "mu = nan"),
        ("solve leuprecht-exact mu=0.1 betta=0.3 delta=0.2", "'beta'?"),
        ("solve sum.toml", "too few"),
        ("solve sum.toml a=1 b=1 c=9", "contradict"),
        ("solve sum.toml a=1 b", "NAME=VALUE"),
    ],
)
def test_bad_input_gets_one_message_and_harms_no_file(run, folder, line, says):
    for name in ("earlier.pdf", "earlier.docx"):
        (folder / name).write_bytes(b"the earlier sheet")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    result = run(f"{line} -o earlier.pdf" if line.startswith("draw") and " -o " not in line else line)
    assert (result.code, result.out) == (2, "")
    (message,) = result.err.splitlines()
    assert message.startswith("error: ")
    assert says in message
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize("line", ["paint leuprecht", "draw", "draw leuprecht --shet A3"])
def test_wrong_usage_exits_2(run, line):
    result = run(line)
    assert (result.code, result.out) == (2, "")
    assert "--help" in result.err


def test_process_exits_2_without_a_traceback():
    result = process("draw pasternak-optimum --set n=0")
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.startswith("error: ")
    assert result.stderr.count("\n") == 1


def test_process_survives_a_console_without_greek():
    result = process("show pasternak-optimum", PYTHONIOENCODING="ascii")
    assert (result.returncode, result.stderr) == (0, "")
    assert "Pasternak" in result.stdout


def test_another_process_draws_the_same_bytes_under_the_default_name(run):
    assert run("draw sum.toml -o first.pdf").code == 0
    assert process("draw sum.toml", PYTHONHASHSEED="1").returncode == 0
    assert Path("sum.pdf").read_bytes() == Path("first.pdf").read_bytes()


def test_help_does_not_wait_for_numpy():
    script = "import sys, kurventafel.cli; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
