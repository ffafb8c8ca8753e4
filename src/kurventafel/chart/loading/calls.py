"""What a Python call gives in place of a chart file: its values as TOML's, and a function as an equation."""

import inspect
import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...errors import ChartError, unknown
from ...numerics.arrays import Array


def as_toml(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): as_toml({} if item is None else item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [as_toml(item) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def as_equation(function: Callable[..., Any], content: dict[str, Any]) -> tuple[str, Callable[..., Array]]:
    """An equation that calls `f`, and the `f` that it means."""
    variables, constants = content["variables"], content.get("constants", {})
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        raise ChartError(
            "chart: the function's parameters have no names. Wrap it, as in lambda a, b: f(a, b)."
        ) from None
    known = [*variables, *constants]
    for parameter in parameters:
        if parameter.name not in known and parameter.default is parameter.empty:
            raise ChartError(f"chart: the function's parameters: {unknown('variable', parameter.name, known)}")
    taken = [parameter for parameter in parameters if parameter.name in known]
    names = [parameter.name for parameter in taken]
    results = [name for name in variables if name not in names]
    if len(results) > 1:
        raise ChartError(
            f"chart: the function takes neither {' nor '.join(results)}. Only its result may be left over."
        )

    def call(*values: Array) -> Array:
        arrays = dict(zip(names, np.broadcast_arrays(*values), strict=True))
        positional = [arrays.pop(p.name) for p in taken if p.kind is p.POSITIONAL_ONLY]
        try:
            result = np.asarray(function(*positional, **arrays))
            real = np.where(result.imag == 0, result.real, np.nan).astype(float)
            return np.broadcast_to(real, np.broadcast_shapes(*map(np.shape, values)))
        except (TypeError, ValueError) as error:
            raise ChartError(
                f"the function failed on arrays ({error}). Use numpy's functions in it, or np.vectorize."
            ) from error

    return f"{results[0] if results else 0} = f({', '.join(names)})", call
