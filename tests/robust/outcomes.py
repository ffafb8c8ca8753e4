"""Putting generated input through all that a user can do with it. Only a sound result or a ChartError may come out."""

import math
import re
import warnings
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from random import Random

from robust.inputs import GENERATORS, NUMBERS, SYSTEMS
from robust.validity import check

import kurventafel
from kurventafel import ChartError, ChartWarning


class Trial:
    """One input, loaded. Each public method is a step, which gives a checked result or raises ChartError."""

    def __init__(self, request, random, folder):
        self._request, self._random, self._folder = dict(request), random, folder
        self._template, self._section = (self._request.pop(key, None) for key in ("template", "section"))
        self._chart = kurventafel.load(**self._request)

    def _written(self, name, save):
        path = self._folder / name
        path.unlink(missing_ok=True)
        try:
            save(path)
        except ChartError:
            assert not path.exists(), "a refusal leaves no file"
            raise
        return check(path)

    def _drawn(self, **options):
        sheet = self._chart.draw(template=self._template, **options)
        assert 0 <= sheet.proof["miss_mm"] < math.inf
        return sheet

    @cached_property
    def _sheet(self):
        return self._drawn()

    def _given(self):
        if self._section:
            return dict(self._section)
        given = {name: low + 0.4 * (min(high, low + 1e40) - low) for name, (low, high) in self._chart.ranges.items()}
        names = self._random.sample(list(given), min(len(given) - 1, self._random.choice([2, 2, 3, 12])))
        return {name: given[name] for name in names}

    def describe(self):
        assert not re.search(r"\bnan\b", self._chart.describe())

    def solve(self):
        given = self._given()
        for values in (given | {name: self._random.choice(NUMBERS) for name in list(given)[:1]}, given):
            with suppress(ChartError):
                for found in self._chart.solve(**values):
                    assert not any(map(math.isnan, found.values())) and not re.search(r"\bnan\b", found.describe())

    def table(self):
        table = self._chart.table()
        self._written("table.csv", table.save)
        if len(table.rows) < 2000:
            self._written("table.pdf", table.save)

    def draw(self):
        self._written("sheet.svg", self._sheet.save)
        assert self._written("sheet.pdf", self._sheet.save) == 1

    def html(self):
        self._written("sheet.html", self._sheet.save)

    def tile(self):
        paper = self._random.choice(["A5", "A4", "letter", "100x100mm", "A0"])
        self._written("tiles.pdf", partial(self._sheet.save, tile=paper))

    def case(self):
        self._written("case.svg", self._drawn(case=self._given()).save)

    def handout(self):
        count, paper = self._random.choice([1, 2, 6]), self._random.choice(["A4", "letter"])
        made = self._chart.handout(count, seed=self._random.randrange(100), sheet=paper, template=self._template)
        assert len(made.exercises) == count
        assert self._written("handout.pdf", made.save) >= made.key_page > 1

    def atlas(self):
        # With one chart there is no worker, whose crash would come back as a ChartError.
        options = {key: self._request[key] for key in ("code", "lang") if key in self._request}
        bind = partial(kurventafel.atlas, charts=[self._request["chart"]], template=self._template, **options)
        assert self._written("atlas.pdf", bind) > 1


BASIC = ("describe", "solve", "table", "draw")
FURTHER = ("html", "tile", "case", "handout", "atlas")


@contextmanager
def strict_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", ChartWarning)
        warnings.simplefilter("ignore", DeprecationWarning)
        yield


def steps_done(request, random, folder, steps):
    """The steps that gave a result."""
    done = []
    with strict_warnings(), suppress(ChartError):
        trial = Trial(request, random, folder)
        for step in steps:
            with suppress(ChartError):
                getattr(trial, step)()
                done.append(step)
    return done


def outcome(kind, seed, folder, steps=BASIC, abroad=False):
    """Likewise for generated input, which stays in `folder`. If `abroad`, it is in another language or other units."""
    random = Random(f"{kind} {seed}")
    request = GENERATORS[kind](random, folder)
    if abroad:
        request |= {"lang": random.choice(["en", "de", "fr"]), "units": random.choice([None, None, *SYSTEMS])}
    return steps_done(request, random, folder, steps)
