"""The section integrator and its root finder."""

import numpy as np
import pytest
from pytest import approx
from theory import strips

from kurventafel.numerics.brackets import root
from kurventafel.theory import materials
from kurventafel.theory.inverse import at_force
from kurventafel.theory.section import DISC, RECTANGLE, RING, integrate

SHAPES = [(RECTANGLE, strips.rectangle()), (DISC, strips.disc()), (RING, strips.ring(0))]


@pytest.mark.parametrize("power", [2, 1.75, 1.437, 1.4])
@pytest.mark.parametrize(("shape", "fibres"), SHAPES, ids=["rectangle", "disc", "ring"])
def test_concrete_agrees_with_strips(shape, fibres, power):
    planes = [*np.random.default_rng(1).uniform(-0.004, 0.005, (20, 2)), (0.002, 0), (0.00201, 0), (0.0035, -0.03)]
    for plane in planes:
        found = integrate(shape, materials.parabola_rectangle(0.002, power), *plane)
        assert found == approx(strips.summed(fibres, strips.parabola(0.002, power), *plane), abs=1e-8)


def test_a_part_of_the_depth_has_its_moment_about_the_middle_of_the_whole():
    depths, areas = strips.disc()
    for plane in np.random.default_rng(2).uniform(-0.01, 0.01, (10, 2)):
        found = integrate(DISC, materials.elastic_plastic(0.002), *plane, 0.1, 0.6)
        assert found == approx(strips.summed((0.1 + depths / 2, areas), strips.plastic(0.002), *plane), abs=1e-8)


@pytest.mark.parametrize("power", [2, 1.4])
def test_the_stress_block_has_its_closed_form(power):
    share = 2 / 3.5
    force, moment = integrate(RECTANGLE, materials.parabola_rectangle(2, power), 3.5, 0)
    assert force == approx(1 - share / (power + 1), abs=1e-10)
    assert moment == approx(share / (power + 1) * (0.5 - share / (power + 2)), abs=1e-10)


@pytest.mark.parametrize("shape", [RECTANGLE, DISC, RING])
@pytest.mark.parametrize("tilt", [0, 1e-15, -1e-15])
def test_an_even_strain_on_a_breakpoint_counts_once(shape, tilt):
    strains = np.array([-0.003, -0.002, 0, 0.001, 0.002, 0.003])
    force, moment = integrate(shape, materials.elastic_plastic(0.002), strains + tilt, strains - tilt)
    assert force == approx([-1, -1, 0, 0.5, 1, 1], abs=1e-12)
    assert moment == approx(0, abs=1e-12)


def test_laws_and_strains_broadcast():
    law = materials.parabola_rectangle(0.002, np.array([[2], [1.5]]))
    force, _ = integrate(RECTANGLE, law, np.array([0.002, -0.001, np.nan]), 0)
    assert force == approx(np.array([[2 / 3, 0, np.nan], [0.6, 0, np.nan]]), nan_ok=True)


def test_roots_inside_on_the_ends_and_missing():
    found = root(lambda x, cube: x**3 - cube, 0, 2, np.array([0, 1e-6, 1, 8, 9, np.nan]))
    assert found == approx([0, 0.01, 1, 2, np.nan, np.nan], abs=1e-11, nan_ok=True)


def test_a_folded_curve_gives_its_least_moment():
    def forces(state, steel):
        return state**3 - state, 5 - state

    assert at_force(forces, (-2, -0.5, 0.5, 2), 0, 0) == approx((1, 4))
