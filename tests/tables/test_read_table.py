import numpy as np
import pandas as pd
import pytest

from companion import InputError, InputWarning
from companion.tables import find_column, read_table

# A test that expects no warning proves that the file was read without a guess.
pytestmark = pytest.mark.filterwarnings("error::companion.InputWarning")

CLEAN = "id,name,value\n007,Süd,1234.5\n012,Nord,-2.25\n"
RIGHT = {"id": ["007", "012"], "name": ["Süd", "Nord"], "value": [1234.5, -2.25]}

SAME = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cr": CLEAN.replace("\n", "\r"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "decomposed accent": CLEAN.replace("ü", "u\u0308"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n,,\n  \n"),
    "spaces": CLEAN.replace(",", " , "),
    "closing separator": CLEAN.replace("\n", ",\n"),
    "title": "Rents, by district; 2020\n\n" + CLEAN,
    "title that names the key": "ID,,\n" + CLEAN,
    "group names": "Place,,Rent\n" + CLEAN,
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "fence": f"```csv\n{CLEAN}```\n",
    "decimal commas": "id;name;value\n007;Süd;1.234,5\n012;Nord;-2,25\n",
    "thousands": 'id,name,value\n007,Süd,"1,234.5"\n012,Nord,(2.25)\n',
    "french": "id;name;value\n007;Süd;1\u202f234,5 %\n012;Nord;−2,25 %\n",
    "swiss": "id;name;value\n007;Süd;1'234.5\n012;Nord;2.25-\n",
    "currency": 'id,name,value\n007,Süd,"$1,234.50"\n012,Nord,-$2.25\n',
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_same_table(save, content):
    assert read_table(save(content), text="id").to_dict("list") == RIGHT


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (CLEAN.encode("cp1252"), "cp1252.*'Süd'.*--encoding"),
        (CLEAN + "Total,,1232.25\n", "line 4.*Total"),
        (CLEAN + "\nSource: a survey\n", "line 5.*Source"),
        (CLEAN.replace("value\n", "value\n,,EUR\n"), "units"),
        ("Rents\nSource:,survey\n" + CLEAN, "line 3 .* header"),
    ],
)
def test_same_table_with_a_warning(save, content, said):
    with pytest.warns(InputWarning, match=said):
        assert read_table(save(content)).to_dict("list") == RIGHT


def test_a_named_encoding(save):
    path = save("id\nЮг\n", encoding="cp1251")
    assert read_table(path, encoding="cp1251")["id"].tolist() == ["Юг"]
    with pytest.raises(InputError, match="not utf-8"):
        read_table(path, encoding="utf-8")
    with pytest.raises(InputError, match="not an encoding"):
        read_table(path, encoding="windows")


@pytest.mark.parametrize("top", ["", "Class list\n\n", "Class list, fall; 2026\n", "sep=;\n"])
def test_one_column_under_a_title(save, top):
    table = read_table(save(top + " ID \n0042\nNA\n1e3\n"), text="id")
    assert table["ID"].tolist() == ["0042", "NA", "1e3"]


def test_sparse_rows_of_a_roster_are_all_kept(save):
    table = read_table(save("id,name,year\ns001,,n/a\ns002,B,2\ns003\n"), text=True)
    assert table["id"].tolist() == ["s001", "s002", "s003"]
    assert table.loc[1, "year"] == "2"


def test_saved_row_labels_do_not_hide_the_header(save):
    assert list(read_table(save(",a,b\n0,1,2\n1,3,4\n"))) == ["column 1", "a", "b"]


def test_years_as_column_names(save):
    assert read_table(save("state,1929,1930\nA,1,2\nB,3,4\n"))["1930"].tolist() == [2, 4]


def test_missing_values(save):
    table = read_table(save("k,v\na,1\nb,\nc,N/A\nd,#DIV/0!\ne,..\n"))
    np.testing.assert_array_equal(table["v"], [1, np.nan, np.nan, np.nan, np.nan])


@pytest.mark.parametrize("cell", ["about 3", "3¹", "<5", "inf", "1e999", "1.2.3", "1_0"])
def test_a_dirty_cell_is_named_and_never_made_a_number(save, cell):
    with pytest.warns(InputWarning, match="line 4, column 'v'.*not a number"):
        assert read_table(save(f"k,v\na,1\nb,2\nc,{cell}\n"))["v"].tolist() == ["1", "2", cell]


def test_ambiguous_decimal_mark(save):
    path = save("k;v\na;1.234\nb;987\n")
    with pytest.warns(InputWarning, match="1.234 or 1234.*--decimal"):
        assert read_table(path)["v"].tolist() == ["1.234", "987"]
    assert read_table(path, decimal=",")["v"].tolist() == [1234, 987]
    assert read_table(path, decimal=".")["v"].tolist() == [1.234, 987]


def test_another_column_settles_the_decimal_mark(save):
    assert read_table(save("v;share\n1.234;0,5\n987;1\n"))["v"].tolist() == [1234, 987]


def test_the_usual_decimal_mark_for_the_separator(save):
    assert read_table(save("k,v\na,1.234\n"))["v"].tolist() == [1.234]
    with pytest.warns(InputWarning, match="read as 1234"):
        assert read_table(save('k,v\na,"1,234"\n'))["v"].tolist() == [1234]
    with pytest.warns(InputWarning, match="read as 1.234"):
        assert read_table(save("k;v\na;1,234\n"))["v"].tolist() == [1.234]


@pytest.mark.parametrize(
    ("cells", "said"), [(["1,5", "2,5", "3.5"], "decimal mark"), (["25%", "0.3"], "share")]
)
def test_mixed_notations_stay_text(save, cells, said):
    with pytest.warns(InputWarning, match=said):
        assert read_table(save("k;v\n" + "".join(f"a;{c}\n" for c in cells)))["v"].tolist() == cells


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "is empty"),
        ("id,v\n", "no rows"),
        ("id,v\na,1\nb,1,5\nc,2\n", "Line 3 .* 3 cells"),
        ('id,v\na,1\n"b,2\nc,3\n', "Line 3 .* quotation"),
        ("ids,v\na,1\n", "Did you mean 'ids'"),
        ("id,id\na,1\n", "2 columns"),
        (b"\xd0\xcf\x11\xe0 and so on", "Save it as xlsx"),
        (b"PK\x03\x04 cut off", "xlsx workbook"),
        (bytes(range(256)) * 4, "not a text file"),
    ],
)
def test_refusals(save, content, said):
    with pytest.raises(InputError, match=said):
        read_table(save(content), expect="id")


def test_a_line_break_in_a_quoted_cell(save):
    assert read_table(save('k,v\n"a\nb",1\nc,2\n'))["k"].tolist() == ["a\nb", "c"]


def test_workbook_is_read_as_it_is_shown(workbook):
    rows = [["Turnout"], [], [None, "id", "v", "w"], [None, 7, 0.418, "1,5"], [None, 12, 0.07, 2]]
    formats = {"B4": "000", "B5": "000", "C4": "0.0%", "C5": "0%"}
    path = workbook(formats, Notes=[["About"], ["this"]], Data=rows)
    table = read_table(path, text="id")
    assert table.to_dict("list") == {"id": ["007", "012"], "v": [41.8, 7], "w": [1.5, 2]}


def test_choice_of_sheet(workbook):
    path = workbook(Old=[["id", "v"], ["a", 1]], New=[["id", "v"], ["a", 2]])
    with pytest.warns(InputWarning, match="'Old'.*not 'New'.*--sheet"):
        assert read_table(path)["v"].tolist() == [1]
    for sheet in ("new", 2, "2"):
        assert read_table(path, sheet=sheet)["v"].tolist() == [2]
    with pytest.raises(InputError, match="Did you mean 'New'"):
        read_table(path, sheet="News")


def test_find_column():
    frame = pd.DataFrame(columns=["Pct_Leave", "a", "A", "B ", "b"])
    assert find_column(frame, " PCT_leave") == "Pct_Leave"
    assert find_column(frame, "A") == "A"
    with pytest.raises(InputError, match="2 columns"):
        find_column(frame, "B")
    with pytest.raises(InputError, match="Did you mean 'Pct_Leave'"):
        find_column(frame, "pct_laeve")


def test_a_word_above_numbers_is_data_when_every_column_is_text(save):
    table = read_table(save("id,name\ns001,\n007,\n"), text=True)
    assert table["id"].tolist() == ["s001", "007"]
