"""Any table file as sheets of text. The content decides the format, not the file's name."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from mindist_bench.formats.sheets.delimited import parse_delimited
from mindist_bench.formats.sheets.scanning import CHUNK
from mindist_bench.formats.sheets.sheet import MAX_ROWS, Sheet
from mindist_bench.formats.sheets.text import COMPOUND_FILE, WORKBOOK_MARKS, decode, read_bytes
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.limits import require_within_limit

if TYPE_CHECKING:
    from mindist_bench.formats.sheets.worksheet import Worksheet


def read_content(path: Path, encoding: str | None) -> list[Sheet] | str:
    """Read a workbook's sheets, or any other file's text."""
    data, source = read_bytes(path), str(path)
    if not data.startswith(WORKBOOK_MARKS):
        return decode(data, source, encoding)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions, which we skip.
            return [worksheet.as_sheet(source) for worksheet in _worksheets(data, source)]
    except (InputError, MemoryError, ImportError):
        raise
    except Exception as error:  # The libraries raise any kind of exception on a damaged file.
        cause = f"this is not a readable xlsx, ods or xls workbook ({error})"
        raise InputError(f"{source}: {cause}") from None


def _worksheets(data: bytes, source: str) -> "Iterator[Worksheet]":
    """Read a workbook of any kind. Each library is slow to import, so only one is imported."""
    if data.startswith(COMPOUND_FILE):
        from mindist_bench.formats.sheets.xls import read_xls

        return read_xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_within_limit(sum(item.file_size for item in archive.infolist()), "bytes", source)
        _require_few_rows(archive)
        is_open_document = "mimetype" in archive.namelist()
    if is_open_document:
        from mindist_bench.formats.sheets.ods import read_ods

        return read_ods(data)
    from mindist_bench.formats.sheets.xlsx import read_xlsx

    return read_xlsx(data)


def _require_few_rows(archive: zipfile.ZipFile) -> None:
    """Count the rows as they are unpacked, because the libraries load a whole sheet first."""
    for item in archive.infolist():
        rows, sheets = 0, 1
        with archive.open(item) as part:
            while item.file_size > MAX_ROWS * len("</row>") and (xml := part.read(CHUNK)):
                rows += sum(map(xml.count, (b"</row>", b"</x:row>", b"</table:table-row>")))
                sheets += xml.count(b"</table:table>")  # An ods file has all sheets in one part.
                if rows > sheets * MAX_ROWS:
                    raise ValueError(f"a sheet has more than {MAX_ROWS:,} rows")


def as_sheets(content: list[Sheet] | str, path: Path) -> list[Sheet]:
    return [parse_delimited(content, str(path))] if isinstance(content, str) else content


def read_sheets(path: Path, encoding: str | None) -> list[Sheet]:
    return as_sheets(read_content(path, encoding), path)
