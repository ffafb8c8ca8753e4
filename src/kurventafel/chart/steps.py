"""The order in which relations give their unknowns."""

from collections.abc import Collection, Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from .formula import Formula, Relation

# Bounds on the search: so many relations are solved together, and chosen among so many.
MOST_JOINT, MOST_CANDIDATES = 4, 32


class Step(NamedTuple):
    """Relations that together decide as many unknowns. One relation with no unknown is a check."""

    relations: tuple[Formula, ...]
    unknowns: tuple[str, ...]


def unknowns_in(relations: Iterable[Formula], known: Collection[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for relation in relations for name in relation.variables if name not in known))


def planned(
    relations: Sequence[Formula], given: Iterable[str], outright: Sequence[Relation] = ()
) -> tuple[list[Step], list[Formula]]:
    """The smallest steps in turn, as far as the given values lead, and the relations that stay open.

    Checks go first, and then the formulas of `outright`: what they can form is formed before anything is searched for.
    """
    steps, waiting, known = [], list(relations), set(given)
    formed = {id(relation): relation.explicit[0] for relation in outright if relation.explicit}
    while step := _next(waiting, known, formed):
        steps.append(step)
        known.update(step.unknowns)
        waiting = [relation for relation in waiting if relation not in step.relations]
    return steps, waiting


def _next(waiting: list[Formula], known: set[str], formed: dict[int, str]) -> Step | None:
    singles = [Step((relation,), unknowns_in([relation], known)) for relation in waiting]
    ready = [step for step in singles if not step.unknowns]
    ready += [step for step in singles if step.unknowns == (formed.get(id(step.relations[0])),)]
    if ready:
        return ready[0]
    for size in range(1, MOST_JOINT + 1):
        candidates = [step.relations[0] for step in singles if len(step.unknowns) <= size][:MOST_CANDIDATES]
        for block in combinations(candidates, size):
            if len(unknowns := unknowns_in(block, known)) <= size:
                return Step(block, unknowns)
    return None
