"""Text and inline mathematics set into measured blocks."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby

from ..common.language import MATHS
from .fonts import Font, Typeface, font_for, typeface
from .math.formulas import lay_out

POINT = 25.4 / 72
SMALLEST = 4.6 * POINT
# A word of no more ems than this is never broken.
SHORT_WORD = 8

Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Run:
    text: str
    font: Font
    size: float
    x: float
    y: float

    def places(self) -> Iterator[tuple[str, float]]:
        x = self.x
        for character in self.text:
            yield character, x
            x += self.font.measure(character)[0] * self.size


@dataclass(frozen=True)
class Block:
    """Set text, in mm from the left end of its baseline. A box is (left, top, right, bottom)."""

    runs: tuple[Run, ...] = ()
    rules: tuple[Box, ...] = ()
    width: float = 0

    @cached_property
    def ink(self) -> Box:
        boxes = list(self.rules)
        for run in self.runs:
            if ink := _ink(run.text, run.font):
                left, bottom, right, top = ink
                x, y, size = run.x, run.y, run.size
                boxes.append((x + size * left, y - size * top, x + size * right, y - size * bottom))
        return _around(boxes or [(0, 0, 0, 0)])

    @property
    def extent(self) -> tuple[float, float]:
        return self.ink[2] - self.ink[0], self.ink[3] - self.ink[1]

    def moved(self, x: float, y: float) -> "Block":
        runs = tuple(Run(run.text, run.font, run.size, run.x + x, run.y + y) for run in self.runs)
        return Block(runs, tuple((a + x, b + y, c + x, d + y) for a, b, c, d in self.rules), self.width + x)


def _around(boxes: Sequence[Box]) -> Box:
    first, second, third, fourth = zip(*boxes, strict=True)
    return min(first), min(second), max(third), max(fourth)


@lru_cache(maxsize=8192)
def _ink(text: str, font: Font) -> Box | None:
    """In ems, with y upward. A run is moved and measured many times while the legend is tried."""
    boxes, x = [], 0.0
    for character in text:
        advance, left, bottom, right, top = font.measure(character)
        if right > left:
            boxes.append((x + left, bottom, x + right, top))
        x += advance
    return _around(boxes) if boxes else None


def overlaid(blocks: Iterable[Block]) -> Block:
    blocks = list(blocks)
    runs, rules = (run for b in blocks for run in b.runs), (rule for b in blocks for rule in b.rules)
    return Block(tuple(runs), tuple(rules), max((block.width for block in blocks), default=0))


def joined(blocks: Iterable[Block], gap: float = 0) -> Block:
    placed: list[Block] = []
    for block in blocks:
        placed.append(block.moved(placed[-1].width + gap if placed else 0, 0))
    return overlaid(placed)


def stacked(blocks: Sequence[Block], gap: float) -> Block:
    """Centred, one below the other."""
    placed: list[Block] = []
    width = max(block.width for block in blocks)
    for block in blocks:
        placed.append(block.moved((width - block.width) / 2, placed[-1].ink[3] + gap - block.ink[1] if placed else 0))
    return overlaid(placed)


def set_plain(text: str, size: float, face: str = "regular") -> Block:
    """Exactly as typed; `size` is in mm."""
    return _plain(text, size, face, typeface())


def set_maths(source: str, size: float) -> Block:
    """Always in STIX, whatever the text is in."""
    return _maths(source, size, typeface())


def set_line(text: str, size: float, face: str = "regular", tracking: float = 0) -> Block:
    """Text with mathematics between dollars. `tracking` is extra space between letters, in ems."""
    return _rich(text, size, face, tracking, typeface())


@lru_cache(maxsize=8192)
def _plain(text: str, size: float, face: str, among: Typeface) -> Block:
    runs, x = [], 0.0
    text = re.sub(r"[^\S\u2009]", " ", unicodedata.normalize("NFC", text))
    for font, characters in groupby(text, key=lambda character: font_for(character, face, among)):
        runs.append(Run("".join(characters), font, size, x, 0))
        x += size * sum(font.measure(character)[0] for character in runs[-1].text)
    return Block(tuple(runs), (), x)


@lru_cache(maxsize=2048)
def _maths(source: str, size: float, among: Typeface) -> Block:
    # STIX would look small beside a font with taller letters.
    taller = font_for("x", "regular", among).measure("x")[4] / font_for("x", "regular").measure("x")[4]
    size *= min(max(taller, 1), 1.15)
    box = lay_out(source, SMALLEST / size, among.fallback)
    runs = tuple(Run(g.character, g.font, g.size * size, g.x * size, g.y * size) for g in box.glyphs)
    return Block(runs, tuple((a * size, b * size, c * size, d * size) for a, b, c, d in box.rules), box.width * size)


@lru_cache(maxsize=8192)
def _rich(text: str, size: float, face: str, tracking: float, among: Typeface) -> Block:
    blocks = []
    for index, piece in enumerate(MATHS.split(text)):
        if index % 2:
            blocks.append(_maths(piece, size, among))
        elif piece:
            words = unicodedata.normalize("NFC", piece.replace("\\$", "$"))
            blocks += [_plain(part, size, face, among) for part in (words if tracking else [words])]
    return joined(blocks, tracking * size)


def set_paragraph(text: str, size: float, width: float, face: str = "regular", tracking: float = 0) -> list[Block]:
    """Lines no wider than `width`, unless one formula or short word is. An `=` or a `%` stays with its neighbours."""
    lines: list[str] = []
    used, space = 0.0, set_plain(" ", size, face).width + tracking * size

    def width_of(word: str) -> float:
        return set_line(word, size, face, tracking).width + tracking * size

    for word in _words(text):
        own = width_of(word)
        if own > max(width, SHORT_WORD * size):
            lines += _broken(word, width, width_of)
            used = width_of(lines[-1])
        elif lines and used + space + own <= width:
            lines[-1], used = f"{lines[-1]} {word}", used + space + own
        else:
            lines.append(word)
            used = own
    return [set_line(line, size, face, tracking) for line in lines]


def _words(text: str) -> list[str]:
    held = MATHS.sub(lambda found: re.sub(r"\s", "\0", found[0]), text.replace("\0", ""))
    held = re.sub(r"(?<=\S) (?=[=%‰:;])|(?<==) |(?<=[0-9]) (?=(mm|cm|tm|kg)(?![a-z]))", "\0", held)
    return [word.replace("\0", " ") for word in re.split(r"[ \t\n]+", held) if word]


def _broken(word: str, width: float, width_of: Callable[[str], float]) -> list[str]:
    """A word that is too long for a line, such as an address: after a mark if there is one, else anywhere."""
    pieces = re.findall(rf"({MATHS.pattern}|\\\$|(?s:.))", unicodedata.normalize("NFC", word))
    # A hyphen of ours would change an address.
    hyphen = "-" * word.rstrip(".,;:").isalpha()
    lines, line, used = [], list[str](), width_of(hyphen)
    for piece, _ in pieces:
        while line and used + width_of(piece) > width:
            cut = max((i + 1 for i, own in enumerate(line) if own in "/-_=&? \u2009"), default=len(line))
            lines.append("".join(line[:cut]) + hyphen)
            line = line[cut:]
            used = sum(map(width_of, [hyphen, *line]))
        line.append(piece)
        used += width_of(piece)
    return [*lines, "".join(line)]
