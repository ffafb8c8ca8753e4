"""Real sections in one call, against the papers' examples and against statics done here."""

import json
import math
import os
import subprocess
import sys
import warnings
from functools import cache

import numpy as np
import pint
import pytest

import kurventafel
from kurventafel import ChartError, ChartWarning
from kurventafel.cli import main
from kurventafel.units.conversion import conversion, in_unit

load = cache(kurventafel.load)


def solved(chart, text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ChartWarning)
        pairs = (pair.split("=") for pair in text.split())
        [solution] = load(chart).solve(**{n: v if v[-1].isalpha() or "m" in v else float(v) for n, v in pairs})
    return solution


BEAM = "M=7.6tm b=100cm h=59cm h0=55.4cm d=14cm"
SLAB = "b=100cm h=20cm h0=18cm"
# Given, the paper's readings, and the exact values. The paper's slips in Examples 3 and 9 are mended: see
# docs/differences.md.
LEUPRECHT = [
    (f"{BEAM} fe=21cm2 sigma_z=23.8kg/cm2", {"b0": 26}, {"b0": 25.59}),
    (
        "M=22tm b=100cm b0=53.3cm h=65cm h0=61cm d=10.5cm fe=40cm2 n=20",
        {"sigma_z": 30, "x": 0.531 * 65},
        {"sigma_z": 30.25, "x": 0.5305 * 65},
    ),
    (
        "M=14tm b=100cm h=50cm h0=47cm d=10cm fe=28cm2 n=20 sigma_z=41.3kg/cm2",
        {"b0": 30.73, "sigma_d": 39.5, "sigma_e": 728},
        {"b0": 29.97},
    ),
    (f"{BEAM} b0=26cm sigma_z=23.8kg/cm2", {"fe": 21}, {"fe": 20.58}),
    (
        f"{SLAB} M=1.6tm fe=13.5cm2",
        {"sigma_z": 19, "sigma_d": 22, "sigma_e": 225},
        {"sigma_z": 18.90, "sigma_d": 21.90, "sigma_e": 222.3},
    ),
    (
        "M=6tm b=30cm h=60cm h0=56cm fe=22cm2 n=20",
        {"sigma_z": 19.3, "x": 0.585 * 60},
        {"sigma_z": 19.17, "x": 0.5851 * 60},
    ),
    (f"{SLAB} M=1.6tm sigma_z=19kg/cm2", {"fe": 13.5}, {"fe": 13.15}),
    (f"{BEAM} fe=21cm2 sigma_z=13.7kg/cm2 epsilon=2.5", {"b0": 26, "x": 20.6}, {"b0": 25.99, "x": 20.17}),
    (
        f"{SLAB} M=2.43tm fe=15.6cm2 n=20 epsilon=2.5",
        {"sigma_z": 15.2 * 0.92 / 0.9, "x": 9.7},
        {"sigma_z": 15.05, "x": 9.70},
    ),
]


@pytest.mark.parametrize(("given", "paper", "exact"), LEUPRECHT, ids=range(1, 10))
def test_leuprechts_examples(given, paper, exact):
    by_paper, by_theory = solved("leuprecht", given), solved("leuprecht-exact", given)
    # The paper read its values from a chart.
    assert {name: by_paper[name] for name in paper} == pytest.approx(paper, rel=0.015)
    assert {name: by_paper[f"{name}_exact"] for name in exact} == pytest.approx(exact, rel=6e-4)
    assert {name: by_theory[name] for name in exact} == pytest.approx(exact, rel=6e-4)


@pytest.mark.parametrize(("b", "fe", "edge"), [(240, 42.6, 21.6), (180, 42.2, 26.1), (100, 41.0, 40.3)])
def test_paeplows_example(b, fe, edge):
    found = solved("paeplow", f"M=63tm N=18t d=22.5cm h=130cm b={b}cm")
    assert (found["fe"], found["sigma_b"]) == pytest.approx((fe, edge), abs=0.05)


# Here m is M/45 tm and p is P/90 t, and 1 % is 15 cm².
RECTANGLE = "b=30cm h=50cm sigma_b=60kg/cm2"


@pytest.mark.parametrize(
    ("given", "gamma", "mu_z", "mu_d"),
    [
        ("M=13.5tm P=18t h_c=4cm", 19.08, 0.745, 0.994),
        ("M=13.5tm P=18t h_c=4cm n=20 n_c=10 sigma_e=1200kg/cm2", 17.37, 0.891, 1.024),
        ("M=11.25tm h_c=5cm n=20 n_c=10", 23.71, 1.228, 0.798),
        ("M=18tm P=37.8t h_c=4cm", 11.61, 0.412, 1.445),
        ("M=9tm P=13.5t h_c=4cm", 16.56, 0.529, 0),
    ],
)
def test_a_pasternak_design(given, gamma, mu_z, mu_d):
    found = solved("pasternak-optimum", f"{RECTANGLE} {given}")
    assert found["gamma"] == pytest.approx(gamma, abs=0.005)
    assert (found["fe"] / 15, found["fe_c"] / 15) == pytest.approx((mu_z, mu_d), abs=0.0006)


def test_the_allowed_steel_stress_bounds_the_design():
    section = {"b": "30 cm", "h": "50 cm", "h_c": "4 cm", "M": "13.5 tm", "P": "18 t", "sigma_b": "60 kg/cm²"}
    with pytest.warns(ChartWarning, match="bound gamma <= gamma_allowed"):
        [found] = load("pasternak-optimum").solve(**section, sigma_e="900 kg/cm²")
    assert found["sigma_steel"] == pytest.approx(900)


def test_a_force_at_the_top_edge_is_no_special_case():
    at, beside = (solved("pasternak-optimum", f"{RECTANGLE} h_c=4cm M=15tm P={p}t") for p in (30, 30.01))
    assert at["fe_c"] == pytest.approx(beside["fe_c"], rel=1e-3)


@pytest.mark.parametrize("force", [0, 18])
def test_pasternaks_stresses_and_areas_are_in_equilibrium(force):
    section = "b=30cm h=50cm h_c=4cm M=13.5tm" + f" P={force}t" * bool(force)
    found = solved("pasternak-reinforcement", f"{section} fe=20cm2 fe_c=15cm2")
    stress, x = found["sigma_b"], found["x"]
    concrete, top = stress * 30 * x / 2, 15 * stress * (x - 4) / x * 15
    assert found["sigma_e"] == pytest.approx(15 * stress * (50 - x) / x)
    assert concrete + top - 20 * found["sigma_e"] == pytest.approx(1000 * force, abs=0.01)
    assert concrete * (50 - x / 3) + top * 46 == pytest.approx(13.5e5)
    back = solved("pasternak-reinforcement", f"{section} sigma_b={stress}kg/cm2 sigma_e={found['sigma_e']}kg/cm2")
    assert (back["fe"], back["fe_c"]) == pytest.approx((20, 15))


def ultimate(depths, widths, bars, area, x):
    """N in kN and M in kNm of C30 with 3.5 ‰ at the top of a section 500 mm deep, in strips of 0.05 mm."""
    strain = np.clip(3.5 * (1 - depths / x), 0, 2)
    forces = np.concatenate(
        [
            20 * (1 - (1 - strain / 2) ** 2) * widths * 0.05,
            np.clip(700 * (1 - bars / x), -500 / 1.15, 500 / 1.15) * area / len(bars),
        ]
    )
    return forces.sum() / 1e3, forces @ (250 - np.concatenate([depths, bars])) / 1e6


STRIPS = np.arange(0.025, 500, 0.05)


@pytest.mark.parametrize(
    ("chart", "width", "widths", "bars"),
    [
        ("ec2-interaction", "b=30cm", 300, np.array([60.0, 440])),
        ("ec2-circular", "", 2 * np.sqrt(STRIPS * (500 - STRIPS)), 250 + 190 * np.cos(np.arange(720) * math.pi / 360)),
    ],
)
def test_a_column_by_eurocode_gets_the_steel_that_carried_its_load(chart, width, widths, bars):
    force, moment = ultimate(STRIPS, widths, bars, 3000, 320)
    found = solved(chart, f"{width} h=0.5m d1=60mm N={force}kN M={moment}kNm fck=30N/mm2")
    assert in_unit("As", f"{found['As']} {found.units['As']}", "mm²") == pytest.approx(3000, rel=1e-3)


def test_a_beam_by_eurocode():
    force, moment = ultimate(STRIPS, 300, np.array([450.0]), 0, 120)
    found = solved("ec2-bending", f"b=300mm d=450mm M={moment + 0.2 * force}kNm")
    assert (found["As"], found["As2"], found["x"]) == pytest.approx((force * 1150 / 500, 0, 120), rel=1e-5)


def test_an_aci_column_in_inches_and_kips():
    # c = 12 in with 3 in² a face: the near bars yield and displace concrete, the far ones are elastic.
    block, near, far = 0.85 * 5 * 16 * 0.8 * 12, 3 * (60 - 0.85 * 5), 3 * 29000 * 0.003 * 5.5 / 12
    force, moment = 0.65 * (block + near - far), 0.65 * (block * (10 - 4.8) + (near + far) * 7.5) / 12
    found = solved("aci-interaction", f"b=16in h=20in d1=2.5in fc=5ksi N={force}kip M={moment}kip*ft")
    assert (found["As"], found.units["As"]) == (pytest.approx(6, rel=1e-5), "in²")


def test_a_load_outside_the_largest_curve_is_named():
    section = {"b": "300 mm", "h": "300 mm", "d1": "45 mm", "N": "2500 kN"}
    with pytest.warns(ChartWarning) as caught:
        load("ec2-interaction").solve(**section, M="400 kNm")
    assert any("outside the largest curve" in str(warning.message) for warning in caught)
    with pytest.raises(ChartError, match="beyond what the section carries"):
        load("aci-interaction").solve(**section, M="4000 kNm")


def test_service_stresses_are_in_equilibrium():
    found = solved("service-stress", "b=300mm h=500mm d1=50mm d2=40mm As=1500mm2 As2=600mm2 N=200kN M=120kNm n=10")
    x, concrete = found["x"], found["sigma_c"] * 300 * found["x"] / 2
    top, bottom = 600 * found["sigma_s2"], 1500 * found["sigma_s"]
    assert found["sigma_s"] == pytest.approx(10 * found["sigma_c"] * (450 - x) / x)
    assert (concrete + top - bottom, concrete * (250 - x / 3) + top * 210 + bottom * 200) == pytest.approx((2e5, 1.2e8))


def test_ritters_coefficients():
    stresses = solved("ritter-stress", "b=100cm h=10cm Fe=2cm2 M=0.1tm n=10")
    assert (stresses["sigma_b"], stresses["sigma_e"]) == pytest.approx((11.76, 532), rel=1e-3)
    design = solved("ritter-design", "b=100cm M=1tm sigma_b=70 sigma_e=1200")
    assert design["h"] == pytest.approx(0.297 * 1000**0.5, rel=2e-3)


def test_results_come_in_the_system_of_the_input_or_the_one_asked_for(capsys):
    given = ["b=1000 mm", "h=590mm", "h0=554mm", "d=140mm", "fe=21cm²", "M=74,53054kNm", "sigma_z=2.333983MPa"]
    for more, unit, width in (([], "mm", 255.9), (["--units", "us"], "in", 255.9 / 25.4)):
        with pytest.raises(SystemExit):
            main(["solve", "leuprecht-exact", *given, "--json", *more])
        printed = json.loads(capsys.readouterr().out)
        assert (printed["solutions"][0]["b0"], printed["units"]["b0"]) == (pytest.approx(width, rel=3e-4), unit)


def test_pint_quantities_and_settings_with_units():
    units = pint.UnitRegistry()
    [found] = load("ritter-stress").solve(b=1 * units.m, h="10 cm", Fe=2 * units.cm**2, M=980.665 * units("N*m"), n=10)
    assert (found["sigma_b"], found.units["sigma_b"]) == (pytest.approx(11.76 * 0.0980665, rel=1e-3), "MPa")
    assert kurventafel.load("aci-interaction", constants={"fc": "4ksi"}).constants["fc"] == pytest.approx(27.579029)
    chart = kurventafel.load("friedrich-limit", ranges={"sigma_s": ("196.133MPa", 5000)})
    assert chart.ranges["sigma_s"] == pytest.approx((2000, 5000))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("M=1.6t fe=13cm2", "'t' is not a unit of M"),
        ("M=1.6 fe=13cm2", "M needs a unit"),
        ("M=1.6tm", "too few values. Give 1 more of: fe, sigma_z"),
        ("M=1.6tm fe=13cm2 sigma_z=40kg/cm2", "contradict"),
        ("M=-1.6tm fe=13cm2", "impossible"),
        ("M=1.6tm Fe=13cm2", "Did you mean 'fe'"),
        ("M=1,600tm fe=13cm2", "ambiguous"),
        ("M=1.6tm fe=13cm2 n=15cm", "Give a plain number"),
    ],
)
def test_bad_sections_are_refused(given, message):
    with pytest.raises(ChartError, match=f"^leuprecht: .*{message}"):
        solved("leuprecht", f"{SLAB} {given}")


@pytest.mark.parametrize("unit", ["m^9^9^9", "m**99999999", "9**9**9*m", "m*" * 30 + "m", "(m", "furlongs per"])
def test_a_unit_is_never_arithmetic(unit):
    with pytest.raises(ChartError):
        conversion(unit, "m")


def test_plain_numbers_do_not_import_pint():
    script = "import kurventafel as k, sys; k.load('paeplow').solve(e_z=2, rho=0.01); sys.exit('pint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], env=os.environ, check=False).returncode == 0


def test_a_number_in_quotes_is_not_said_to_break_a_limit():
    with pytest.raises(ChartError, match=r"n = '10' is impossible\. It must be a number, or a text with a unit"):
        load("ritter-stress").solve(mu=1, n="10")
