"""Time the solver on many columns at once, beside solving them one by one.

python tests/benchmarks/many_sections.py
"""

import time
import warnings

import numpy as np

import kurventafel
from kurventafel.chart.answers.attempts import outcome_of
from kurventafel.chart.answers.problems import candidate_problems
from kurventafel.chart.solving.cases import Rows

UNITS = {"b": "mm", "h": "mm", "d1": "mm", "N": "N", "M": "Nmm"}


def columns(count):
    rng = np.random.default_rng(1)
    b, h, d1, stress, moment = rng.uniform([250, 250, 35, 2, 3], [600, 800, 70, 20, 6], (count, 5)).T
    return {"b": b, "h": h, "d1": d1, "N": stress * b * h, "M": moment * b * h * h}


def main():
    warnings.simplefilter("ignore", kurventafel.ChartWarning)
    chart = kurventafel.load("ec2-interaction")
    rows = [dict(zip(UNITS, row, strict=True)) for row in zip(*columns(21).values(), strict=True)]
    times = []
    for row in rows:
        start = time.process_time()
        chart.solve(**{name: f"{value} {UNITS[name]}" for name, value in row.items()})
        times.append(time.process_time() - start)
    single = np.median(times)
    print(f"one by one: {1e3 * single:.1f} ms a column")
    problem = next(candidate_problems(chart._spec, chart._spec.calculations[0], UNITS, ()))
    for count in (1000, 10_000):
        start = time.process_time()
        solved = len(outcome_of(problem, Rows.of(columns(count))).rows)
        each = (time.process_time() - start) / count
        print(f"{solved} of {count} at once: {1e3 * each:.2f} ms a column, {single / each:.0f} times as fast")


if __name__ == "__main__":
    main()
