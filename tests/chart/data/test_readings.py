"""A CSV file gives the same readings however it was saved, or a message that names the cause."""

import numpy as np
import pytest

from kurventafel.chart.data.readings import MOST_ROWS, read_columns
from kurventafel.errors import ChartError, ChartWarning

CLEAN = "x,y,z\n1.5,-2,1250.25\n3,0.125,40\n"
EXPECTED = {"x": [1.5, 3], "y": [-2, 0.125], "z": [1250.25, 40]}


@pytest.fixture
def read(tmp_path):
    def saved_and_read(text, names=None, encoding="utf-8"):
        path = tmp_path / "tests.csv"
        path.write_bytes(text.encode(encoding))
        return read_columns(path, names)

    return saved_and_read


def listed(readings):
    return {name: column.tolist() for name, column in readings.columns.items()}


SPELLINGS = {
    "clean": CLEAN,
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": "x    y  z\n  1.5  -2  1250.25\n3 0.125 40",
    "spaces after commas": CLEAN.replace(",", ", "),
    "decimal commas": "x;y;z\n1,5;-2;1250,25\n3;0,125;40\n",
    "quoted decimal commas": '"x","y","z"\n"1,5" ,-2,"1250,25"\n3,"0,125",40\n',
    "declared separator": "sep=;\nx;y;z\n1.5;-2;1250.25\n3;0.125;40\n",
    "thousands points": "x;y;z\n1,5;-2;1.250,25\n3;0,125;40\n",
    "thousands commas": CLEAN.replace("1250.25", '"1,250.25"'),
    "thousands spaces": CLEAN.replace("1250", "1\u202f250"),
    "thousands apostrophes": CLEAN.replace("1250", "1'250"),
    "true minus and exponents": "x,y,z\n15E-1,−2,+1250.25\n3.,.125,4e1\n",
    "title rows": "Beam tests 2024,,\nOperator,A. Smith\n\n" + CLEAN,
    "empty rows and columns": ",,,,\n,x,y,,z,\n,1.5,-2,,1250.25,\n,,,,\n\n,3,0.125,,40,\n\n",
    "comments": "# rig 3\n# x,y,z\n1.5,-2,1250.25\n# 9,9,9\n3,0.125,40\n",
    "row numbers": ",x,y,z\n0,1.5,-2,1250.25\n1,3,0.125,40\n",
    "text columns": 'id,x,y,z,note\nA1,1.5,-2,1250.25,"two\nlines, here"\nA2,3,0.125,40,\n',
    "repeated header": "x,y,z\n1.5,-2,1250.25\nx,y,z\n3,0.125,40\n",
    "full-width digits": CLEAN.replace("40", "４０"),
}


@pytest.mark.parametrize("names", [None, ["x", "y", "z"]])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_numbers(read, spelling, names):
    assert listed(read(SPELLINGS[spelling], names)) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_unicode_encodings(read, encoding):
    assert listed(read(CLEAN, encoding=encoding)) == EXPECTED


def test_windows_code_page(read):
    with pytest.warns(ChartWarning, match="Windows-1252"):
        assert read("T (°C);d (µm)\n1;2\n", encoding="cp1252").units == {"T": "°C", "d": "µm"}


@pytest.mark.parametrize("names", [None, ["strain", "stress"]])
@pytest.mark.parametrize(
    "heading", ["strain (‰),stress [N/mm²]", "strain,stress\n‰,N/mm²", "Cube 7,wet\nstrain,stress\n[‰],(N/mm²)"]
)
def test_units_come_from_the_header_or_the_row_below(read, heading, names):
    readings = read(heading + "\n0,0\n1,21.5\n", names)
    assert readings.units == {"strain": "‰", "stress": "N/mm²"}
    assert listed(readings) == {"strain": [0, 1], "stress": [0, 21.5]}


def test_lines_are_those_of_the_file(read):
    assert read('sep=,\nTitle\nx,y,note\n\n1,2,"a\nb"\n\n3,4,\n').lines.tolist() == [5, 8]


def test_names_are_matched_forgivingly_and_other_columns_ignored(read):
    readings = read("Width,10,Depth,20\nbad, Flow Rate (l/s) ,T,t\nnan,1,2,3\n", ["t", "flow_rate", "T"])
    assert readings.names == ("t", "flow_rate", "T")
    assert listed(readings) == {"t": [3], "flow_rate": [1], "T": [2]}


def test_without_a_header_columns_are_taken_in_order(read):
    assert listed(read("A title\n1,2\n3,4\n", ["a", "b"])) == {"a": [1, 3], "b": [2, 4]}
    assert read("1;2\n3;4\n").names == ("column 1", "column 2")


def test_one_plain_number_settles_the_doubtful_ones(read):
    assert listed(read("a;b\n1.250;0,5\n")) == {"a": [1250], "b": [0.5]}
    assert listed(read("a;b\n1.250;0.5\n")) == {"a": [1.25], "b": [0.5]}


@pytest.mark.parametrize(
    ("text", "names", "message"),
    [
        ("a;b\n1;2\n1.250;3\n", None, r"line 3: a = '1.250' could have decimals or thousands"),
        ('a,b\n"1,250",3\n', None, r"line 2: a = '1,250' could have decimals or thousands"),
        ("a;b\n1,5;2\n1;2.5\n", None, r"line 2: a = '1,5' has a decimal comma, but line 3: b = '2.5'"),
        ("a,b\n1,2\n1,5,2\n", ["a", "b"], r"line 3 has more values than the 2 columns"),
        ("1,5,2,5\n", ["a", "b"], r"line 1 has 4 numbers, and no header"),
        ("a,b\n1,2\n3,\n", None, r"line 3: b has no value"),
        ("a,b\n1,2\n3\n", None, r"line 3: b has no value"),
        ("a,b\nnan,inf\n1,2\n", ["a", "b"], r"line 2: a = 'nan' is not a finite number"),
        ("a,b\n1,2\n#DIV/0!,2\n", None, r"line 3: a = '#DIV/0!'"),
        ("a,b\n1,1e999\n", None, r"line 2: b = '1e999'"),
        ("a,b\n1,10²\n", None, r"line 2: b = '10²'"),
        ("a,b,c\n5 kg,1,2\n6 kg,3,4\n", None, r"line 2: a = '5 kg'.*unit in the header"),
        ("l.5,2\n1,2\n", None, r"line 1: column 1 = 'l.5'"),
        ("id,a,b\nA,1,2\nTotal,1,2\n", ["a", "b"], r"line 3: 'Total' is not a reading"),
        ('a,b,note\n1,2,"open\n3,4,\n', None, r"line 2 has a quotation mark"),
        ("mass,hieght\n1,2\n", ["mass", "height"], r"line 1: unknown column 'height'. Did you mean 'hieght'"),
        ("a,b,a\n1,2,3\n", ["a", "b"], r"more than one column is named 'a'"),
        ("T,p\n1,2\n", ["T", "t"], r"could be T or t"),
        ("a,b\n", ["a", "b"], r"has no rows of numbers"),
        ("", None, r"has no rows of numbers"),
        ("PK\x03\x04\0\0", None, r"is not a text file"),
    ],
)
def test_what_cannot_be_read_truly_is_refused(read, text, names, message):
    with pytest.raises(ChartError, match=r"tests\.csv: .*" + message):
        read(text, names)


def test_the_most_rows_are_read_and_one_more_is_refused(read):
    text = "a,b\n" + "".join(f"{i},{i / 8}\n" for i in range(MOST_ROWS))
    assert np.array_equal(read(text).columns["b"], np.arange(MOST_ROWS) / 8)
    with pytest.raises(ChartError, match="more than the limit of 100,000 rows"):
        read(text + "1,2\n")
