"""Seeded command lines with doubtful amounts, such as `solve leuprecht "M=7.6 tm"`."""

import re

from robust.inputs import NUMBERS, SECTIONS, SYSTEMS, TEXTS, garbled, section

import kurventafel

UNITS = "mm cm m km in ft cm2 cm² mm^2 m**2 in2 tm kNm kN*m kN·m kip-ft kgcm t kg kN MN lb kip MPa N/mm² kg/cm2"
UNITS += " ksi psf kg/(cm·cm) % ‰ ° rad °C degC degF K dB octave decade Np pH s 1/s 1/m m/m m0 m^0.5 m^-9 cm9/mm8"
UNITS += " Ym9/ym8 ym9/Ym8 pi e inf nan dimensionless count mm/ /mm m(m) () µm Å delta_degC °C·m kg/cm²/cm"
FIGURES = ["0", "-0", "7,6", "1,000", "1.000,5", "1 000", ".5", "5.", "1e", "1e999", "1e-999", "−3", "+3", "∞", "½"]
FIGURES += ["٣", "1_0", "1/2", "9" * 400, "--3", "..", *map(str, NUMBERS)]
PIECES = [*"0129.,-+e^*/·()²⁻ %°=:\u00a0\n", "", "**", "m", "k"]


def doubtful(random, amount):
    """Mostly a sound number with an odd unit or the reverse, which gets past the first check."""
    figure, unit = re.fullmatch(r"([-+\d.e]+) ?(.*)", amount).groups()
    return random.choice(
        [
            f"{figure} {random.choice(UNITS.split())}",
            f"{figure}{unit}{random.choice('*/· ')}{random.choice(UNITS.split())}",
            f"{random.choice(FIGURES)} {unit}",
            f"{random.choice(FIGURES)}{unit}",
            f"{float(figure) * random.choice([-1, 0, 1e-6, 0.01, 0.1, 0.5, 2, 10, 100, 1e6]):g} {unit}",
            f"{float(figure) * random.uniform(0.2, 3):.3g} {unit}",
            garbled(random, amount, PIECES),
            random.choice(TEXTS),
        ]
    )


def _plain(random):
    """A chart, some of its variables with their units, and its constants likewise."""
    name = random.choice(kurventafel.catalogue())["name"]
    spec = kurventafel.load(name)._spec
    names = random.choice([relation.variables for relation in spec.relations])
    given = {n: f"{float(spec.variables[n].at(0.4)):.4g} {spec.variables[n].unit}" for n in names}
    del given[random.choice(names)]
    constants = {n: f"{c.value:g} {c.unit}" for n, c in spec.constants.items() if abs(c.value) < 1e30}
    return name, given, constants


def command_line(random):
    """The words of a `solve`, or of a `draw` with `--case`; either may have amounts in `--set` and `--range`."""
    if random.random() < 0.65:
        name = random.choice(list(SECTIONS))
        given, constants = section(name), {}
    else:
        name, given, constants = _plain(random)
    words = ["--units", random.choice(SYSTEMS)] * (random.random() < 0.3)
    luck, key = random.random(), random.choice(list(given))
    if constants and luck < 0.3:
        key = random.choice(list(constants))
        words += ["--set", f"{key}={doubtful(random, constants[key])}"]
    elif name not in SECTIONS and luck < 0.5:
        words += ["--range", f"{key}={doubtful(random, given[key])}:{doubtful(random, given[key])}"]
    else:
        for key in random.sample(list(given), min(len(given), random.choice([1, 1, 1, 2]))):
            given[key] = doubtful(random, given[key])
    pairs = [f"{key}={amount}" for key, amount in given.items()]
    if random.random() < 0.2:
        return ["draw", name, "-o", "sheet.svg", *words, *(word for pair in pairs for word in ("--case", pair))]
    return ["solve", name, *pairs, *words, *["--json"] * (random.random() < 0.5)]
