"""Reading text as people save it, and writing a file whole or not at all."""

import codecs
import errno
import os
import stat
import warnings
from pathlib import Path

import pytest

from kurventafel import ChartError, ChartWarning, load
from kurventafel.common.files import read_text, write_whole

SAMPLE = Path(__file__).parents[1] / "data" / "sum.toml"
TEXT = SAMPLE.read_text(encoding="utf-8")
posix = pytest.mark.skipif(os.name != "posix", reason="needs links and permission bits")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "sum.toml"


def assert_same_chart(path):
    chart = load(path)
    assert chart.title == "Größe in m²"
    assert chart.describe() == load(SAMPLE).describe()


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"], ids=["LF", "CRLF", "CR"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
    ],
)
def test_unicode_file_reads_like_a_clean_one(path, mark, encoding, newline):
    path.write_bytes(mark + TEXT.replace("\n", newline).encode(encoding))
    assert_same_chart(path)


def test_windows_1252_is_read_with_a_warning(path):
    path.write_bytes(TEXT.replace("\n", "\r\n").encode("cp1252"))
    with pytest.warns(ChartWarning, match="line 1 .*Windows-1252"):
        assert_same_chart(path)


def test_one_stray_byte_does_not_garble_a_utf_8_file(path):
    path.write_bytes(TEXT.encode() + b"# \xb0\n")
    with warnings.catch_warnings(action="ignore"):
        try:
            assert load(path).title == "Größe in m²"
        except ChartError as error:
            assert f"line {len(TEXT.splitlines()) + 1}" in str(error)


def test_no_break_space_between_key_and_value_is_read_or_named(path):
    path.write_text(TEXT.replace("k = 2", "k =\u00a02"), encoding="utf-8")
    try:
        assert_same_chart(path)
    except ChartError as error:
        assert "space" in str(error).replace(str(path), "")


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (b"a = 1\nb = '\x81'", "line 2.*UTF-8"),
        (TEXT.encode("utf-16")[:-1], "UTF-8"),
        ("title = “Sum”".encode(), "line 1.*straight quotes"),
        (rb'title = "$\mu$"', "line 1.*single quotes"),
        (b"a = " + b"[" * 5000, "TOML"),
    ],
    ids=["no code page", "cut UTF-16", "curly quotes", "backslash", "nested"],
)
def test_unreadable_file_names_the_cause(path, data, says):
    path.write_bytes(data)
    with pytest.raises(ChartError, match=rf"sum\.toml: .*{says}"):
        load(path)


def test_missing_file_and_folder(path):
    with pytest.raises(ChartError, match=r"sum\.toml: cannot be read"):
        load(path)
    path.mkdir()
    with pytest.raises(ChartError, match=r"sum\.toml: cannot be read"):
        load(path)


def test_size_is_limited_to_1_mb(path):
    path.write_bytes(b"#" * 1_000_000)
    assert len(read_text(path)) == 1_000_000
    path.write_bytes(b"#" * 1_000_001)
    with pytest.raises(ChartError, match="1 MB"):
        read_text(path)


@pytest.fixture
def earlier(tmp_path):
    path = tmp_path / "sheet.pdf"
    path.write_bytes(b"the earlier sheet")
    return path


def test_writing_replaces_the_file_and_leaves_nothing_else(earlier):
    write_whole(earlier, b"new")
    assert earlier.read_bytes() == b"new"
    assert list(earlier.parent.iterdir()) == [earlier]


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, "No space left on device"), ChartError), (KeyboardInterrupt(), KeyboardInterrupt)],
    ids=["disk full", "Ctrl-C"],
)
def test_failure_half_way_leaves_the_earlier_file(earlier, monkeypatch, failure, raised):
    def half(path, data):
        with path.open("wb") as file:
            file.write(data[: len(data) // 2])
        raise failure

    monkeypatch.setattr(Path, "write_bytes", half)
    with pytest.raises(raised):
        write_whole(earlier, b"a new sheet")
    assert earlier.read_bytes() == b"the earlier sheet"
    assert list(earlier.parent.iterdir()) == [earlier]


def test_missing_folder_is_named_and_not_made(tmp_path):
    with pytest.raises(ChartError, match=r"Create the folder .*nowhere"):
        write_whole(tmp_path / "nowhere" / "sheet.pdf", b"new")
    assert not list(tmp_path.iterdir())


def test_folder_in_the_files_place(path):
    path.mkdir()
    with pytest.raises(ChartError, match="cannot be written"):
        write_whole(path, b"new")
    assert list(path.parent.iterdir()) == [path]


@posix
def test_read_only_folder(earlier):
    earlier.parent.chmod(0o555)
    try:
        if os.access(earlier.parent, os.W_OK):
            pytest.skip("this user may write anywhere")
        with pytest.raises(ChartError, match="cannot be written"):
            write_whole(earlier, b"new")
    finally:
        earlier.parent.chmod(0o755)
    assert earlier.read_bytes() == b"the earlier sheet"


@posix
def test_link_is_written_through(earlier):
    link = earlier.with_name("link.pdf")
    link.symlink_to(earlier)
    write_whole(link, b"new")
    assert link.is_symlink()
    assert earlier.read_bytes() == b"new"


@posix
def test_replaced_file_keeps_its_permissions(earlier):
    earlier.chmod(0o640)
    write_whole(earlier, b"new")
    assert stat.S_IMODE(earlier.stat().st_mode) == 0o640
