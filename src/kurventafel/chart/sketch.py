"""The sketch beside a chart, as outlines and dimensions in its own units, with y downward."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stroke:
    kind: str
    points: tuple[tuple[float, float], ...]
    label: str = ""


Sketch = tuple[Stroke, ...]
