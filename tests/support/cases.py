"""Equations that users of nomogram software bring, each as a file with no layout settings."""

import math

SEVEN = {"a": 1, "b": 100, "c": 5, "d": 20, "e": 2, "f": 50, "g": 10}

# name: (equation, ranges, form)
CASES = {
    "sum": ("c = a + b", {"a": (0, 10), "b": (0, 10)}, "exact"),
    "surface": ("A = 0.007184*m^0.425*h^0.725", {"m": (15, 200), "h": (75, 220)}, "exact"),
    "resistors": ("1/R = 1/R1 + 1/R2", {"R1": (1, 100), "R2": (1, 100), "R": None}, "exact"),
    "quadratic": ("z^2 + p*z + q = 0", {"p": (-10, 10), "q": (-10, 10), "z": (0, 12)}, "exact"),
    "wall": ("(1+L)*h^2 - L*h*(1+p) - (1-L)*(1+2*p)/3 = 0", {"L": (0.5, 1), "p": (0.5, 1), "h": (0.7, 1)}, "exact"),
    "chill": ("W = 35.74 + 0.6215*T - 35.75*V^0.16 + 0.4275*T*V^0.16", {"T": (-45, 40), "V": (5, 60)}, "exact"),
    "colebrook": (
        "1/sqrt(f) = -2*log10(k/3.7 + 2.51/(Re*sqrt(f)))",
        {"Re": (4e3, 1e8), "k": (1e-5, 0.05), "f": (0.008, 0.08)},
        "exact",
    ),
    "interest": ("F = (1 + r/100)^n", {"r": (1, 12), "n": (1, 40)}, "exact"),
    "manning": ("V = R^(2/3)*S^(1/2)/n", {"n": (0.011, 0.03), "R": (0.05, 5), "S": (1e-4, 0.05)}, "exact"),
    "seven": (f"s = {' + '.join(SEVEN)}", {name: (0, span) for name, span in SEVEN.items()}, "exact"),
    "trapezoid": ("(a+b)*h = A", {"a": (1, 10), "b": (1, 10), "h": (1, 10), "A": None}, "exact"),
    "proportion": ("a/b = c/d", dict.fromkeys("abcd", (1, 10)), "exact"),
    "azimuth": (
        "cos(a) = (sin(d) - sin(b)*sin(h))/(cos(b)*cos(h))",
        {"a": (0, math.pi / 2), "d": (0, math.pi / 2), "b": (0, 1.3), "h": (0, 1.3)},
        "exact",
    ),
    "beer": ("ADF = (OG - FG)/(OG - 1)", {"OG": (1.03, 1.12), "FG": (1.00, 1.03)}, "exact"),
    "fahrenheit": ("F = 1.8*C + 32", {"C": (-40, 100)}, "conversion"),
    # It looks as if it needed a fit, but a − dT ln a = b − dT ln b is a determinant.
    "logmean": ("dT = (a - b)/ln(a/b)", {"a": (60, 200), "b": (5, 55)}, "exact"),
    "annuity": ("P = (r/100)/(1 - (1 + r/100)^(-N))", {"r": (1, 10), "N": (10, 60)}, "fitted"),
    "wavy": ("z = x + y + 0.3*sin(x*y)", {"x": (0, 3), "y": (0, 3)}, "curves"),
    "projectile": ("R = v^2*sin(2*t)/9.81", {"v": (5, 20), "t": (0.09, 1.48)}, "curves"),
}


def file_text(equation, ranges, before="", title="Case"):
    lines = [f"{name} = {{ {f'range = {list(ends)}' if ends else ''} }}" for name, ends in ranges.items()]
    return "\n".join([f'title = "{title}"', f'equation = "{equation}"', before, "[variables]", *lines, ""])
