"""The text of a new chart file."""

import os

from ..common.files import legible, packaged, read_text
from .loading.catalogue import locate


def starter(source: str | os.PathLike[str] | None) -> str:
    if source is None:
        return read_text(packaged("templates") / "charts" / "new.toml")
    path, origin = locate(source)
    advice = "Change constants, ranges or texts, then: kurventafel draw THIS_FILE.toml"
    return f"# A copy of {' '.join(legible(origin).split())}.\n# {advice}\n\n{read_text(path)}"
