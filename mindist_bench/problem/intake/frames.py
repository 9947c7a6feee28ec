"""An instance from a DataFrame, read as the same table in a file would be."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from mindist_bench.problem.intake.builder import Parts
from mindist_bench.problem.intake.faults import Faults
from mindist_bench.problem.intake.layouts import build_from_sheets, seats_from_sheets
from mindist_bench.problem.intake.mappings import make_seats
from mindist_bench.problem.intake.table import sheet_of_frame

if TYPE_CHECKING:
    import pandas as pd


def build_from_frame(
    frame: "pd.DataFrame", capacities: "Mapping[str, int] | pd.DataFrame | None"
) -> Parts:
    faults = Faults("the DataFrame")
    if capacities is None or isinstance(capacities, Mapping):
        seats = make_seats(faults.of("the capacities"), capacities or {})
    else:
        seats = seats_from_sheets([sheet_of_frame(capacities, "the capacities")], faults)
    return build_from_sheets([sheet_of_frame(frame, faults.source)], faults, seats)
