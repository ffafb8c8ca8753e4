"""Relations that are a sum of one term for each variable, such as a product is in logarithms."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Array, first_least, length, tied, with_fixed_sign
from .determinant import meeting_form
from .loci import Locus, drawable_locus
from .solutions import Problem
from .steps import Plan, Step


@dataclass(frozen=True)
class Terms:
    """Σ weight × term + constant = 0. Each locus gives (term, 1), with the term from −1 to 1 over its range."""

    loci: Sequence[Locus]
    weights: Array
    constant: float


def terms_in(problem: Problem, plan: Plan) -> Terms | None:
    """The plan as one sum, if its steps are all sums, all products or all sums of angles."""
    if any(step.core.shape != (2, 2, 2) for step in plan.steps):
        return None
    terms = {}
    for step in plan.steps:
        for axis, line in enumerate(step.lines):
            if line < len(plan.loci):
                middle = plan.loci[line].at(problem.reaches[line].at(0.5))
                terms[line] = _term(plan.loci[line], np.moveaxis(step.core, axis, 0), middle)
    return balanced(problem, [terms[line] for line in sorted(terms)])


def _term(locus: Locus, core: Array, middle: Array) -> Locus:
    ratio, major, minor = meeting_form(core)
    slant = np.sqrt(abs(ratio)) * minor

    def clear_of_zero(vectors: Array, form: Array) -> Array:
        value = vectors @ form * np.sign(middle @ form)
        return np.where(value > 1e-11 * length(vectors), value, np.nan)

    if ratio > 0:
        return locus.then(lambda vectors: np.angle(vectors @ (major + 1j * slant) / (middle @ (major + 1j * slant))))
    if ratio < 0:
        return locus.then(lambda v: np.log(clear_of_zero(v, major + slant) / clear_of_zero(v, major - slant)))
    return locus.then(lambda vectors: vectors @ minor / clear_of_zero(vectors, major))


def balanced(problem: Problem, terms: Sequence[Locus]) -> Terms | None:
    """The weights with which the terms, each a plain number, add up to a constant on all solutions."""
    loci = []
    for term, variable, reach in zip(terms, problem.variables, problem.reaches, strict=True):
        ends = term.at(np.array([reach.low, reach.high]))
        if not (locus := drawable_locus(_between(term, ends), variable, reach)):
            return None
        whole = locus.then(lambda vectors: vectors[..., 0])
        loci.append(_between(whole, whole.at(np.array([variable.low, variable.high]))))
    table = np.stack([locus.at(problem.solutions[:, i])[:, 0] for i, locus in enumerate(loci)], axis=1)
    if not np.isfinite(table).all():
        return None
    centred = table - table.mean(axis=0)
    spreads = centred.std(axis=0)
    _, sizes, axes = np.linalg.svd(centred / spreads, full_matrices=False)
    weights = with_fixed_sign(axes[-1]) / spreads
    return Terms(loci, weights, -float(table.mean(axis=0) @ weights)) if sizes[-1] < 1e-6 * sizes[0] else None


def _between(term: Locus, ends: Array) -> Locus:
    middle, half = ends.mean(), (ends[1] - ends[0]) / 2
    return term.then(lambda value: np.stack([(value - middle) / half, np.ones_like(value)], axis=-1))


def sum_form(terms: Terms, result: int) -> Plan:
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
    return Plan(terms.loci, ends, [*steps, Step((carried, inputs[-1], result), last)])


def _sum_core(first: float, second: float, third: float, constant: float) -> Array:
    core = np.zeros((2, 2, 2))
    core[0, 1, 1], core[1, 0, 1], core[1, 1, 0], core[1, 1, 1] = first, second, third, constant
    return core / np.abs(core).max()


def product_form(problem: Problem, terms: Terms, result: int) -> Plan | None:
    """Three terms as a product of their exponentials, if that graduates crowded scales more evenly."""
    values = [np.linspace(reach.low, reach.high, 33) for reach in problem.reaches]
    table = np.stack([locus.at(own)[:, 0] for locus, own in zip(terms.loci, values, strict=True)])
    table *= terms.weights[:, None]

    def crowding(positions: Array) -> float:
        return -float(np.log(np.abs(np.diff(positions)) / np.ptp(positions, axis=1)[:, None] + 1e-3).mean())

    rates = np.outer([1, -1], [1, 2, 4, 8, 16]).ravel() / np.ptp(table, axis=1).max()
    rate = rates[first_least([crowding(np.exp(rate * table)) for rate in rates])]
    if crowding(np.exp(rate * table)) > crowding(table) - 0.1:
        return None
    loci = [
        locus.then(lambda vectors, own=rate * weight: np.exp(own * vectors * (1, 0)))  # type: ignore[misc]
        for locus, weight in zip(terms.loci, terms.weights, strict=True)
    ]
    core = np.zeros((2, 2, 2))
    core[0, 0, 0], core[1, 1, 1] = np.exp(rate * terms.constant / 2), -np.exp(-rate * terms.constant / 2)
    first, second = (line for line in range(3) if line != result)
    return Plan(loci, {}, [Step((first, second, result), core)])
