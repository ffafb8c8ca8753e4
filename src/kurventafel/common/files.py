"""Finding the packaged data, reading text as people save it, and writing a file whole."""

import codecs
import os
import re
import shutil
import tomllib
from pathlib import Path
from typing import Any

from ..errors import ChartError, FileError, warn

LARGEST_FILE = 1_000_000


def packaged(folder: str) -> Path:
    """`charts` or `templates`: inside the installed package, or at the top of a checkout."""
    here = Path(__file__).parents[1]
    installed = here / "data" / folder
    return installed if installed.is_dir() else here.parents[1] / folder


def decode(data: bytes, path: Path) -> str:
    marks = [
        (codecs.BOM_UTF32_LE, "utf-32"),
        (codecs.BOM_UTF32_BE, "utf-32"),
        (codecs.BOM_UTF16_LE, "utf-16"),
        (codecs.BOM_UTF16_BE, "utf-16"),
    ]
    encoding = next((name for mark, name in marks if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        try:
            # Windows-1252 would garble a file that is UTF-8 elsewhere.
            if _is_mostly_utf8(data):
                raise
            text = data.decode("cp1252" if encoding == "utf-8-sig" else encoding)
        except UnicodeDecodeError:
            raise FileError(path, f"line {line} is not readable text. Save the file as UTF-8.") from None
        warn(f"{path}: line {line} is not UTF-8, so the file was read as Windows-1252. Save it as UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    return 2 * text.count("\ufffd") <= sum(not character.isascii() for character in text)


def printable_name(name: str) -> str:
    """A file's name or a word of the command line, with the bytes that the locale could not decode made letters."""

    def letters(found: re.Match[str]) -> str:
        data = found[0].encode("ascii", "surrogateescape")
        try:
            return data.decode("utf-8")
        except UnicodeDecodeError:
            return data.decode("cp1252", "replace")

    return re.sub("[\udc80-\udcff]+", letters, name)


def _impossible(path: Path) -> ChartError:
    return ChartError(f"{str(path)!r}: has a character that no file name can have here. Check the path.")


def read_text(path: Path, largest: int = LARGEST_FILE) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(largest + 1)
    except OSError as error:
        raise FileError(path, f"cannot be read ({error.strerror}). Check the path.") from None
    except ValueError:
        raise _impossible(path) from None
    if len(data) > largest:
        raise FileError(path, f"is larger than the limit of {largest / 1e6:g} MB. Shorten it.")
    return decode(data, path)


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise FileError(path, f"is not valid TOML: {error}. {_remedy(text)}") from None


def _complaint(text: str) -> str:
    try:
        tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        return str(error)
    return ""


def _remedy(text: str) -> str:
    """The one that gets the parser past the place where it stops."""
    complaint = _complaint(text)
    if _complaint(re.sub(r"[^\S \t\n]", " ", text)) != complaint:
        return "That line has a no-break space or another special one: type a plain space."
    if _complaint(re.sub(r"(?m)^```", "###", text)) != complaint:
        return "Remove the lines of ``` around the text."
    return (
        "Text needs straight quotes, a number needs a decimal point, and text with a backslash needs 'single quotes'."
    )


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ChartError(f"{path}: cannot be made a folder ({error.strerror}). Choose another name.") from None
    except ValueError:
        raise _impossible(path) from None


def write_whole(path: Path, data: bytes) -> None:
    """Write beside the target and rename, so that a failure leaves an earlier file intact."""
    target = path
    try:
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".kurventafel-{os.urandom(6).hex()}.part")
        try:
            draft.write_bytes(data)
            # On Windows the only mode is "read-only", and a draft with that could not be removed again.
            if os.name == "posix" and target.is_file():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        remedy = "Choose another name or folder, or close the program that holds the file."
        if not os.path.isdir(target.parent):  # noqa: PTH112 (Path's may raise)
            remedy = f"Create the folder {path.parent} first."
        raise ChartError(f"{path}: cannot be written ({error.strerror}). {remedy}") from None
    except ValueError:
        raise _impossible(path) from None
