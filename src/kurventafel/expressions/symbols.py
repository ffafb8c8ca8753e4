"""The mathematical symbol that a name stands for."""

import re

_GREEK = re.compile(
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|rho|sigma|tau|upsilon|phi|chi"
    "|psi|omega|Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Phi|Psi|Omega"
)
_ENGINEERS_FORMS = {"phi": "varphi", "epsilon": "varepsilon"}
_LOWERED = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def _letters(word: str) -> str:
    return rf"\{_ENGINEERS_FORMS.get(word, word)}" if _GREEK.fullmatch(word) else word


def symbol_of(name: str) -> str:
    """Mathtext for a name: `mu_z` is μ with the subscript z, and `R1` is R with the subscript 1."""
    head, *subscripts = [part for part in name.translate(_LOWERED).split("_") if part] or [r"\_"]
    if numbered := re.fullmatch(r"(\D+)(\d+)", head):
        head, subscripts = numbered[1], [numbered[2], *subscripts]
    lowered = ",".join(
        rf"\mathrm{{{part}}}" if len(part) > 2 and not _GREEK.fullmatch(part) else _letters(part) for part in subscripts
    )
    return _letters(head) + (f"_{{{lowered}}}" if subscripts else "")
