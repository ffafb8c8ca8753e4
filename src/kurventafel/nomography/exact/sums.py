"""Relations that are a sum of one term for each variable, such as a product is in logarithms."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Array, first_least, length, signed, tied
from .determinant import meeting_form
from .loci import Track, drawable
from .solutions import Problem
from .steps import Plan, Step


@dataclass(frozen=True)
class Terms:
    """Σ weight × term + constant = 0. Each track gives (term, 1), with the term from −1 to 1 over its range."""

    tracks: Sequence[Track]
    weights: Array
    constant: float


def terms_in(problem: Problem, plan: Plan) -> Terms | None:
    """The plan as one sum, if its steps are all sums, all products or all sums of angles."""
    if any(step.core.shape != (2, 2, 2) for step in plan.steps):
        return None
    terms = {}
    for step in plan.steps:
        for axis, line in enumerate(step.lines):
            if line < len(plan.tracks):
                middle = plan.tracks[line].at(problem.reaches[line].at(0.5))
                terms[line] = _term(plan.tracks[line], np.moveaxis(step.core, axis, 0), middle)
    return balanced(problem, [terms[line] for line in sorted(terms)])


def _term(track: Track, core: Array, middle: Array) -> Track:
    ratio, major, minor = meeting_form(core)
    slant = np.sqrt(abs(ratio)) * minor

    def clear_of_zero(vectors: Array, form: Array) -> Array:
        value = vectors @ form * np.sign(middle @ form)
        return np.where(value > 1e-11 * length(vectors), value, np.nan)

    if ratio > 0:
        return track.then(lambda vectors: np.angle(vectors @ (major + 1j * slant) / (middle @ (major + 1j * slant))))
    if ratio < 0:
        return track.then(lambda v: np.log(clear_of_zero(v, major + slant) / clear_of_zero(v, major - slant)))
    return track.then(lambda vectors: vectors @ minor / clear_of_zero(vectors, major))


def balanced(problem: Problem, terms: Sequence[Track]) -> Terms | None:
    """The weights with which the terms, each a plain number, add up to a constant on all solutions."""
    tracks = []
    for term, variable, reach in zip(terms, problem.variables, problem.reaches, strict=True):
        ends = term.at(np.array([reach.low, reach.high]))
        if not (track := drawable(_between(term, ends), variable, reach)):
            return None
        whole = track.then(lambda vectors: vectors[..., 0])
        tracks.append(_between(whole, whole.at(np.array([variable.low, variable.high]))))
    table = np.stack([track.at(problem.solutions[:, i])[:, 0] for i, track in enumerate(tracks)], axis=1)
    if not np.isfinite(table).all():
        return None
    centred = table - table.mean(axis=0)
    spreads = centred.std(axis=0)
    _, sizes, axes = np.linalg.svd(centred / spreads, full_matrices=False)
    weights = signed(axes[-1]) / spreads
    return Terms(tracks, weights, -float(table.mean(axis=0) @ weights)) if sizes[-1] < 1e-6 * sizes[0] else None


def _between(term: Track, ends: Array) -> Track:
    middle, half = ends.mean(), (ends[1] - ends[0]) / 2
    return term.then(lambda value: np.stack([(value - middle) / half, np.ones_like(value)], axis=-1))


def added_up(terms: Terms, result: int) -> Plan:
    """Small terms first: each then meets a partial sum of its own size, and both get a long scale."""
    weights = list(terms.weights)
    sizes = tied(np.log(np.abs(weights)), 1e-5)
    inputs = sorted((i for i in range(len(weights)) if i != result), key=lambda i: sizes[i])
    steps, ends, carried = [], {}, inputs[0]
    for line in inputs[1:-1]:
        turning = len(weights)
        weights.append(abs(weights[carried]) + abs(weights[line]))
        ends[turning] = np.array([[-1.0, 1], [1, 1]])
        steps.append(Step((carried, line, turning), _sum_core(weights[carried], weights[line], -weights[turning], 0)))
        carried = turning
    last = _sum_core(weights[carried], weights[inputs[-1]], weights[result], terms.constant)
    return Plan(terms.tracks, ends, [*steps, Step((carried, inputs[-1], result), last)])


def _sum_core(first: float, second: float, third: float, constant: float) -> Array:
    core = np.zeros((2, 2, 2))
    core[0, 1, 1], core[1, 0, 1], core[1, 1, 0], core[1, 1, 1] = first, second, third, constant
    return core / np.abs(core).max()


def multiplied_out(problem: Problem, terms: Terms, result: int) -> Plan | None:
    """Three terms as a product of their exponentials, if that graduates crowded scales more evenly."""
    values = [np.linspace(reach.low, reach.high, 33) for reach in problem.reaches]
    table = np.stack([track.at(own)[:, 0] for track, own in zip(terms.tracks, values, strict=True)])
    table *= terms.weights[:, None]

    def crowding(positions: Array) -> float:
        return -float(np.log(np.abs(np.diff(positions)) / np.ptp(positions, axis=1)[:, None] + 1e-3).mean())

    rates = np.outer([1, -1], [1, 2, 4, 8, 16]).ravel() / np.ptp(table, axis=1).max()
    rate = rates[first_least([crowding(np.exp(rate * table)) for rate in rates])]
    if crowding(np.exp(rate * table)) > crowding(table) - 0.1:
        return None
    tracks = [
        track.then(lambda vectors, own=rate * weight: np.exp(own * vectors * (1, 0)))  # type: ignore[misc]
        for track, weight in zip(terms.tracks, terms.weights, strict=True)
    ]
    core = np.zeros((2, 2, 2))
    core[0, 0, 0], core[1, 1, 1] = np.exp(rate * terms.constant / 2), -np.exp(-rate * terms.constant / 2)
    first, second = (line for line in range(3) if line != result)
    return Plan(tracks, {}, [Step((first, second, result), core)])
