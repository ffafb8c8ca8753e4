"""What is done among other threads."""

import os
import pickle
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import pytest

from kurventafel import ChartError, ChartWarning, errors
from kurventafel.common.host import once
from kurventafel.pipeline.sweeps import run_jobs
from kurventafel.pipeline.workers import Worker
from kurventafel.typography.math.formulas import by_mathtext


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(2), raising=False)


def in_a_thread(function, *arguments):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


def test_mathtext_starts_no_process(monkeypatch):
    expected = by_mathtext.__wrapped__(r"\sum_k x")
    monkeypatch.delattr("subprocess.Popen")
    assert in_a_thread(by_mathtext.__wrapped__, r"\sum_k x") == expected


def test_a_worker_passes_errors_on_and_outlives_a_crash(capfd):
    worker = Worker()
    assert worker.call(print, "aside") is None
    with pytest.raises(ValueError, match="invalid literal"):
        worker.call(int, "x")
    with pytest.raises(ChildProcessError, match="a worker ended"):
        worker.call(os._exit, 3)
    assert worker.call(abs, -2) == 2
    worker.close()
    assert capfd.readouterr().err.strip() == "aside"


@pytest.mark.parametrize(
    ("name", "value"), [("frozen", True), ("executable", "/no/such/editor"), ("executable", "/no/such/python")]
)
def test_without_a_python_to_start_the_work_is_done_here(name, value, monkeypatch):
    monkeypatch.setattr(sys, name, value, raising=False)
    assert sorted(outcome.result for outcome in in_a_thread(list, run_jobs(abs, [-1, -2]))) == [1, 2]


def test_a_function_of_the_users_is_swept_with_its_module_as_it_is_now(tmp_path, monkeypatch):
    monkeypatch.setattr("multiprocessing.get_start_method", lambda allow_none: "fork")
    (tmp_path / "own_law.py").write_text("FACTOR = 1\ndef law(x): return FACTOR * x", encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    import own_law

    own_law.FACTOR = 10
    assert sorted(outcome.result for outcome in in_a_thread(list, run_jobs(own_law.law, [1, 2]))) == [10, 20]


def test_a_sweep_takes_no_other_threads_warnings():
    def job(value):
        errors.warn("ours")
        in_a_thread(warnings.warn, "theirs", ChartWarning)

    with pytest.warns(ChartWarning) as caught:
        [outcome] = run_jobs(job, [1])
    assert (outcome.warnings, [str(warning.message) for warning in caught]) == (("ours",), ["theirs"])


def test_threads_that_ask_at_once_get_one_result():
    both_inside = threading.Barrier(2)

    @once
    def make():
        with pytest.raises(threading.BrokenBarrierError):
            both_inside.wait(0.2)
        return object()

    with ThreadPoolExecutor(2) as pool:
        assert len(set(pool.map(lambda _: make(), range(2)))) == 1


def test_a_refusal_of_mathtext_names_its_cause():
    with pytest.raises(ChartError, match=r"can be set: Unknown symbol: \\nosuch"):
        in_a_thread(by_mathtext, r"\sum \nosuch")


@pytest.mark.oldest
def test_a_refused_formula_does_not_change_the_next():
    before = by_mathtext.__wrapped__(r"\sum x^2 y")
    with pytest.raises(ChartError):
        by_mathtext(r"\sin^")
    assert by_mathtext.__wrapped__(r"\sum x^2 y") == before


@pytest.mark.oldest
@pytest.mark.parametrize("style", ["bf", "regular", "tt"])
@pytest.mark.parametrize(
    "source", [r"-\sum_i x_i^2 + \Gamma\sin a", r"\int \left(\frac{a}{2}\right)\,\mathrm{d}x\quad f"]
)
def test_the_hosts_style_of_letters_is_not_ours(source, style):
    expected = by_mathtext.__wrapped__(source)
    with matplotlib.rc_context({"mathtext.default": style}):
        assert by_mathtext.__wrapped__(source) == expected


def test_a_file_is_named_once_also_after_a_journey():
    error = pickle.loads(pickle.dumps(errors.FileError("a.toml", "is wrong.")))
    assert [errors.fault_in(name, error) for name in ("a.toml", "b.toml")] == ["is wrong.", "a.toml: is wrong."]
    assert errors.fault_in("a", ChartError("a: is a variable here.")) == "a: is a variable here."
