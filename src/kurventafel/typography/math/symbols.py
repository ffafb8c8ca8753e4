"""What TeX's names stand for, and how much space goes between two kinds of atom."""

import unicodedata
from enum import Enum, auto


class Kind(Enum):
    ORDINARY = auto()
    FUNCTION = auto()
    BINARY = auto()
    RELATION = auto()
    OPENING = auto()
    CLOSING = auto()
    PUNCTUATION = auto()
    SPACE = auto()


def _named(pairs: str) -> dict[str, str]:
    return {f"\\{pair[:-1]}": pair[-1] for pair in pairs.split()}


_GREEK = "alpha beta gamma delta zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega"
CHARACTERS = {
    **{
        f"\\{spelt}": unicodedata.lookup(f"GREEK {case} LETTER {name.replace('lambda', 'lamda')}")
        for name in _GREEK.split()
        for spelt, case in ((name, "SMALL"), (name.title(), "CAPITAL"))
    },
    **_named("epsilonϵ varepsilonε phiϕ varphiφ varthetaϑ varrhoϱ varkappaϰ varsigmaς ellℓ"),
    **_named("infty∞ partial∂ nabla∇ degree° emptyset∅ varnothing∅ angle∠ ldots… dots… cdots⋯ vert| %% $$ ## __"),
    **_named("cdot⋅ times× div÷ pm± mp∓ ast∗ circ∘ {{ }} langle⟨ rangle⟩ lfloor⌊ rfloor⌋ lceil⌈ rceil⌉"),
    **_named("leq≤ le≤ geq≥ ge≥ neq≠ ne≠ approx≈ sim∼ simeq≃ equiv≡ propto∝ ll≪ gg≫ in∈ perp⊥ parallel∥"),
    **_named("to→ rightarrow→ leftarrow← Rightarrow⇒"),
    "-": "−",
    "*": "∗",
}
KINDS = {
    **dict.fromkeys("+−⋅·×÷±∓∗∘", Kind.BINARY),
    **dict.fromkeys("=<>:≤≥≠≈∼≃≡∝≪≫∈⊥∥→←⇒", Kind.RELATION),
    **dict.fromkeys("([{⟨⌊⌈", Kind.OPENING),
    **dict.fromkeys(")]}⟩⌋⌉!", Kind.CLOSING),
    **dict.fromkeys(",;", Kind.PUNCTUATION),
}
_FUNCTIONS = "sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth exp ln lg log min max det arg deg"
FUNCTIONS = {f"\\{name}" for name in _FUNCTIONS.split()}
FACES = {r"\mathrm": "regular", r"\mathit": "italic", r"\mathbf": "bold", r"\operatorname": "regular"}

# In ems: a little under TeX's, since the operators of STIX bring some space of their own.
THIN, MEDIUM, THICK = 0.16, 0.19, 0.23
SPACES = {
    **{r"\,": THIN, r"\:": MEDIUM, r"\;": THICK, r"\!": -THIN, "\\ ": 1 / 3, "~": 1 / 3},
    **{r"\enspace": 0.5, r"\quad": 1, r"\qquad": 2, r"\allowbreak": 0},
}


def space_between(left: Kind, right: Kind, in_script: bool) -> float:
    if Kind.FUNCTION in (left, right) and {left, right} <= {Kind.FUNCTION, Kind.ORDINARY}:
        return THIN
    if (left, right) == (Kind.CLOSING, Kind.FUNCTION):
        return THIN
    if in_script or left is Kind.OPENING:
        return 0
    if left is Kind.PUNCTUATION:
        return THIN
    if Kind.RELATION in (left, right):
        return 0 if left is right or right in (Kind.CLOSING, Kind.PUNCTUATION) else THICK
    return MEDIUM if Kind.BINARY in (left, right) else 0
