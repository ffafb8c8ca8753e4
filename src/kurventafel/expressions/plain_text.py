"""Mathematics spelt out for a terminal or a file's properties."""

import re
import unicodedata


def plain_text(text: str) -> str:
    """Text with its simple mathematics spelt out in Unicode."""

    def command(found: re.Match[str]) -> str:
        name = found[1].removeprefix("var").replace("lambda", "lamda")
        try:
            return unicodedata.lookup(f"GREEK {'CAPITAL' if name[0].isupper() else 'SMALL'} LETTER {name.upper()}")
        except KeyError:
            return {"geq": "≥", "leq": "≤", "infty": "∞", "cdot": "·", "mathrm": ""}.get(name, name)

    def spelt(found: re.Match[str]) -> str:
        source = re.sub(r"\\d?frac\{([^{}]*)\}\{([^{}]*)\}", r"(\1)/(\2)", found[1])
        return re.sub(r"[{}]", "", re.sub(r"\\[,; ] *", " ", re.sub(r"\\([A-Za-z]+)", command, source)))

    return re.sub(r"\$(?!\s)([^$]+?)(?<!\s)\$(?![0-9])", spelt, text)
