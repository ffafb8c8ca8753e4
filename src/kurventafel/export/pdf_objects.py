"""The syntax of a PDF file: numbered objects, and the table that finds them."""

import zlib
from itertools import accumulate

# The bytes beyond ASCII tell a program that copies the file that it is not text.
_HEADER = b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n"


def numbers(*values: float) -> str:
    """To seven digits and at most six decimals. PDF has no exponents."""
    texts = (f"{value:.{max(7 - len(str(int(abs(value)))), 1)}f}".rstrip("0").rstrip(".") for value in values)
    return " ".join("0" if text == "-0" else text for text in texts)


def string(text: str) -> str:
    if text.isascii() and text.isprintable() and not set(text) & set("()\\"):
        return f"({text})"
    return f"<feff{text.encode('utf-16-be', 'replace').hex()}>"


def _dictionary(entries: dict[str, object]) -> bytes:
    return f"<< {' '.join(f'/{key} {value}' for key, value in entries.items() if value is not None)} >>".encode()


class Objects:
    """Each is known by its reference, such as "3 0 R". An entry is written as given, or left out if it is None."""

    def __init__(self) -> None:
        self._bodies: dict[str, bytes] = {}

    def reserve(self) -> str:
        """A reference for an object that is added later."""
        reference = f"{len(self._bodies) + 1} 0 R"
        self._bodies[reference] = b"null"
        return reference

    def add(self, reserved: str = "", /, **entries: object) -> str:
        reference = reserved or self.reserve()
        self._bodies[reference] = _dictionary(entries)
        return reference

    def stream(self, data: bytes, **entries: object) -> str:
        packed = zlib.compress(data)
        reference = self.add(Filter="/FlateDecode", Length=len(packed), **entries)
        self._bodies[reference] += b"\nstream\n%b\nendstream" % packed
        return reference

    def file(self, catalogue: str, about: str) -> bytes:
        from hashlib import md5

        parts = [b"%d 0 obj\n%b\nendobj\n" % pair for pair in enumerate(self._bodies.values(), 1)]
        *starts, end = accumulate(map(len, parts), initial=len(_HEADER))
        body, count = b"".join([_HEADER, *parts]), len(parts) + 1
        digest = md5(body, usedforsecurity=False).hexdigest()
        table = b"xref\n0 %d\n0000000000 65535 f \n" % count + b"".join(b"%010d 00000 n \n" % at for at in starts)
        trailer = _dictionary({"Size": count, "Root": catalogue, "Info": about, "ID": f"[<{digest}> <{digest}>]"})
        return b"%b%btrailer\n%b\nstartxref\n%d\n%%%%EOF\n" % (body, table, trailer, end)
