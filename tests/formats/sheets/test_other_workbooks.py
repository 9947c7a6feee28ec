"""The same sheets, as LibreOffice saves them in .ods and .xls, are read or refused as in xlsx."""

import io
import zipfile

import pytest

from mindist_bench import InputError, read_instance
from mindist_bench.formats.sheets.reading import read_sheets
from tests.formats.support import read_summary
from tests.support import FIELD

SWAP = "Ada: Elm < Oak; Ben: Oak < Elm"
both_formats = pytest.mark.parametrize("name", ["features.ods", "features.xls"])


@both_formats
def test_cells_read_as_they_are_shown(name):
    rows = [row[:5] for row in read_sheets(FIELD / name, None)[0].rows]
    assert rows[1] == ["007", "12", "1234.5", "1.10", "2026-03-02"]
    assert rows[2] == ["b@x.org", "1.10", "0.5", "12", "2026-03-02 08:10:00"]
    assert rows[3][:4] == ["Zoé  de\nVries", "12", "12", "12"]


@both_formats
@pytest.mark.parametrize("sheet", ["computed", "unread error", "filtered", "hidden", "merged"])
def test_what_can_be_trusted_is_read(name, sheet):
    expected = f"{SWAP}; Cy: Oak" if sheet == "merged" else SWAP
    assert read_summary(FIELD / name, sheet=sheet) == expected


@both_formats
@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("error", "row 2: the cell C2 holds the error #DIV/0!"),
        ("failed lookup", "row 4: the cell B4 holds the error #N/A"),
        ("hidden row", "row 3: the row is hidden"),
        ("hidden column", "'Choice 1', is hidden"),
    ],
)
def test_what_cannot_is_refused(name, sheet, cause):
    with pytest.raises(InputError, match=f"sheet '{sheet}'.*{cause}"):
        read_instance(FIELD / name, sheet=sheet)


@both_formats
def test_only_the_hidden_sheet_is_hidden(name):
    assert [one.name for one in read_sheets(FIELD / name, None) if one.is_hidden] == ["hidden"]


def rooms_with(old, new):
    saved = io.BytesIO()
    with zipfile.ZipFile(FIELD / "rooms.ods") as source, zipfile.ZipFile(saved, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old.encode(), new.encode(), 1))
    return saved.getvalue()


ELM = '<table:table-cell office:value-type="string"><text:p>Elm</text:p></table:table-cell>'


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ('table:formula="of:=[.B3]">', "the formula in C2 has no value"),
        ('table:formula="of:=[.B3]" office:value-type="float" office:value="0">', "has no value"),
        ('table:formula="of:=NA()" office:value="0"><text:p>#N/A</text:p>', "holds the error #N/A"),
        ('office:value-type="error"><text:p>#NV</text:p>', "holds the error #NV"),
        ('table:number-columns-repeated="999999999"><text:p>x</text:p>', "too many cells"),
    ],
)
def test_other_programs_mark_faulty_cells_in_other_ways(write, cell, cause):
    content = rooms_with(ELM, f"<table:table-cell {cell}</table:table-cell>")
    with pytest.raises(InputError, match=cause):
        read_instance(write(content, "rooms.ods"))


def test_a_library_computes_no_formula_in_xls_either():
    with pytest.raises(InputError, match="row 2: the formula in C2 has no value"):
        read_instance(FIELD / "uncomputed.xls")


@both_formats
@pytest.mark.parametrize("share", [0.1, 0.6])
def test_a_damaged_workbook_is_refused(write, name, share):
    content = (FIELD / name).read_bytes()
    with pytest.raises(InputError, match=f"{name}: this is not a readable"):
        read_instance(write(content[: int(share * len(content))], name))
