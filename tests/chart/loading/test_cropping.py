"""A range that is drawn only in part."""

import warnings

import pytest

import kurventafel

SQUARE = """
equation = "y = x^2"
constants.a = 3
variables.x = {{ range = [-4, 4], unit = "cm", {crop} }}
variables.y = [0, 16]
"""


def square(folder, crop, **options):
    (path := folder / "square.toml").write_text(SQUARE.format(crop=crop), "utf-8")
    return kurventafel.load(path, **options)


@pytest.mark.parametrize(
    ("crop", "drawn"),
    [
        ("drawn_from = -1.25", (-1.25, 4)),
        ("drawn_from = 0, drawn_to = 3", (0, 3)),
        ('drawn_to = "10/a"', (-4, 3.4)),
        ("drawn_from = -9", (-4, 4)),
    ],
)
def test_the_drawn_range(tmp_path, crop, drawn):
    assert square(tmp_path, crop).ranges["x"] == drawn


def test_a_range_of_the_caller_undoes_the_crop(tmp_path):
    assert square(tmp_path, "drawn_from = 0", ranges={"y": (0, 9)}).ranges["x"] == (-4, 4)


def test_solve_keeps_the_whole_range(tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert [own["x"] for own in square(tmp_path, "drawn_from = 0").solve(y=9)] == pytest.approx([-3, 3])
        column = kurventafel.load("ec2-interaction")
        assert [own["nu"] < -1 for own in column.solve(omega=2, mu=0.2)] == [True, False]
        assert column.solve(nu=-1.5, mu=0.1)


def test_a_case_on_the_cropped_end_is_refused_with_the_remedy():
    with pytest.raises(kurventafel.ChartError, match="--range nu="):
        kurventafel.load("ec2-interaction").draw(case={"nu": -1.5, "mu": 0.1})
