"""Decoding, delimiters and numbers in CSV files."""

import contextlib
import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nnd_widgets import InputError, spreadsheets

TABLE = [["name", "mark"], ["Zoë; Smith, Jo", "8,5"], ['Al "B"', "7"]]


def written(delimiter, ending="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=ending).writerows(TABLE)
    return text.getvalue()


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_delimiters_and_line_endings(delimiter, ending):
    sheet = spreadsheets.read(written(delimiter, ending).encode())
    assert sheet.delimiter == delimiter
    assert sheet.rows == list(enumerate(TABLE, start=1))


@pytest.mark.parametrize(
    ("encoding", "bom"),
    [
        *[(name, bom) for name in ("utf-8", "utf-16-le", "utf-16-be") for bom in (False, True)],
        ("utf-32-le", True),
        ("cp1252", False),
    ],
)
def test_encodings_are_found(encoding, bom):
    sheet = spreadsheets.read(("\ufeff" * bom + written(",")).encode(encoding))
    assert ([row.cells for row in sheet.rows], sheet.bom) == (TABLE, bom)
    assert encoding.startswith(sheet.encoding)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "id,name\n1,Zoë\n",
        "x;°C\n1,5;±2\n",
        "€,£\n1,2\n",
        "name,¿?\nÑ,ß\n",
        "# coding: cp1251\né,1\n",
    ],
)
def test_short_text_that_is_not_prose_is_read_as_written(text, encoding):
    assert spreadsheets.decode(text.encode(encoding)) == text


def test_lines_count_blank_rows_and_breaks_within_cells():
    sheet = spreadsheets.read(b'sep=;\n\n"a\nb";c\n;\n1,2,3;4\n')
    assert sheet.rows == [(3, ["a\nb", "c"]), (6, ["1,2,3", "4"])]


def test_decimal_commas_are_not_taken_for_delimiters():
    assert spreadsheets.read(b"Flow, 2024\nSite, north\n1,5;2\n2,5;3\n").delimiter == ";"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"a,b;c\nd,e;f\n", "commas or by semicolons"),
        (b'a,b\n1,"2\n3,4\n', "opens on line 2"),
        (b"PK\x03\x04rest", "workbook"),
        (b"\x89PNG\r\n\0\0\0 some more bytes", "not hold text"),
        (b"a,b\n\x81\x8d,1\n", "an encoding that we know"),
        ("no such file.csv", "Cannot open"),
    ],
)
def test_doubtful_files_get_a_message(content, cause):
    with pytest.raises(InputError, match=cause):
        spreadsheets.read(content)


def test_doubts_can_be_settled():
    sheet = spreadsheets.read("a,b;Иванов".encode("cp1251"), delimiter=";", encoding="cp1251")
    assert sheet.rows[0].cells == ["a,b", "Иванов"]
    with pytest.raises(InputError, match="not valid utf-8"):
        spreadsheets.read("Иванов".encode("cp1251"), encoding="utf-8")


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("−1,5e-2", -0.015),
        ("0,125", 0.125),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1\u202f234,5", 1234.5),
        ("1'234'567", 1234567),
        ("１２．５", 12.5),
        *[(cell, None) for cell in ["1.2.3", "1,2,3", "12 34", "1_000", "10²", "inf", "5%", ""]],
    ],
)
def test_numbers(cell, value):
    assert spreadsheets.number(cell) == value


def test_a_number_with_two_readings_is_not_guessed():
    with pytest.raises(InputError, match=r"1\.234 or 1234"):
        spreadsheets.number("1,234")


@given(st.text('ab1,;"\t\r\n é\0').map(str.encode) | st.binary())
def test_any_bytes_give_filled_rows_or_a_message(content):
    with contextlib.suppress(InputError):
        assert all(any(row.cells) for row in spreadsheets.read(content).rows)
