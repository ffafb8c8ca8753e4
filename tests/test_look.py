"""The look of each sheet. After a change, look at the new pictures before keeping them:

python -m pytest tests/test_look.py --mpl-generate-path=tests/baseline
"""

import pytest

import kurventafel


@pytest.mark.parametrize("name", [chart["name"] for chart in kurventafel.catalogue()])
@pytest.mark.mpl_image_compare(style="default", savefig_kwargs={"dpi": 90}, tolerance=0.5)
def test_look(drawn, name):
    return drawn(name, "A4").sheet.figure()
