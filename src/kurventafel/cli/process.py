"""What only a process of our own may do to start and end sooner. A program that imports us gets none of it."""

import gc
import sys
from importlib.util import LazyLoader, find_spec, module_from_spec


def tune() -> None:
    # The collector would walk the freshly loaded modules again and again, and find nothing.
    gc.set_threshold(200_000)
    # Once it has freed a large block, glibc keeps memory that it would otherwise fetch anew for each array.
    bytes(16_000_000)
    # reportlab imports it for pictures, and a sheet has none.
    _load_when_used("PIL.Image")


def _load_when_used(name: str) -> None:
    if name not in sys.modules and (spec := find_spec(name)) and spec.loader:
        spec.loader = LazyLoader(spec.loader)
        module = sys.modules[name] = module_from_spec(spec)
        spec.loader.exec_module(module)
        package, _, own = name.rpartition(".")
        setattr(sys.modules[package], own, module)


def wind_up() -> None:
    # Spares the collector's last walk, on the way out.
    gc.freeze()
