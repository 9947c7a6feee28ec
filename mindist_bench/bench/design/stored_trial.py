"""One row of a run, with its instance and its solver made again from its record."""

import logging
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from importlib.machinery import PathFinder
from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from mindist_bench.bench.design.instances import Case, remake
from mindist_bench.bench.design.plugins import current_hash
from mindist_bench.bench.design.settings import Settings
from mindist_bench.bench.design.solvers import as_installed, make_solver
from mindist_bench.bench.design.stored_config import (
    PATH_PARAMETERS,
    exists,
    likely_folders,
    with_inputs_in,
)
from mindist_bench.bench.design.trials import Trial
from mindist_bench.bench.results.labels import grouped
from mindist_bench.bench.results.legacy import is_same_cell, possible_instances
from mindist_bench.bench.results.loading import described, load_run
from mindist_bench.bench.results.records import InstanceRecord, TrialRecord
from mindist_bench.bench.results.rows import SOURCE, Row, describe, make_row, with_plain_names
from mindist_bench.bench.results.store import Design, RunFolder, parse_config
from mindist_bench.bench.results.table import record_in
from mindist_bench.families.library import Library
from mindist_bench.families.vertex_cover import CLASSIC_GRAPHS
from mindist_bench.library.files import find_files
from mindist_bench.problem.errors import InputError, unknown_choice
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.result import Result

_MOST_LISTED = 12

_log = logging.getLogger("mindist_bench")


@dataclass(frozen=True, eq=False)
class StoredTrial:
    """A trial of a stored run, with its instance made again.

    Attributes:
        row: its cells by column, as in the results. A trial that has not finished has no `status`.
        instance: the instance, which has the row's `instance_hash`.
        allocation: each agent's object, by name, or `None` if the trial has no checked allocation.
            Published results have none.
    """

    row: dict[str, Any]
    instance: Instance
    allocation: dict[str, str | None] | None = field(repr=False)
    _case: Case = field(repr=False)
    _record: TrialRecord = field(repr=False)
    _folders: list[Path] = field(repr=False)

    def solve(self) -> Result:
        """Solve the trial again in this process, with the row's solver, seed, limit and threads.

        Returns:
            The new result. The run folder is not changed.
        """
        trial = as_trial(self)
        return trial.solve(make_solver(trial.record.solver))


class _Found(NamedTuple):
    row: Row
    record: TrialRecord
    design: Design

    @property
    def cells(self) -> Row:
        return dict(zip(with_plain_names(list(self.row)), self.row.values(), strict=True))


def load_trial(
    run: str | PathLike[str], row: Any, *, folder: str | PathLike[str] | None = None
) -> StoredTrial:
    """Load the trial behind a row of a run folder, or of a folder of published results.

    Args:
        run: the folder.
        row: a row of the results; its `trial` key, or the start of that; or a dictionary of the
            cells that single it out, such as `{"agents": 12, "seed": 0, "solver": "auto"}`.
        folder: holds the instance files or the plug-ins, if they are not where the run had them.

    Returns:
        The trial with its instance and allocation.

    Raises:
        InputError: no row matches or several do, or the instance cannot be made again.
    """
    stored = RunFolder(Path(run))
    found = _find(stored, _wanted(row))
    given = [] if folder is None else [Path(folder)]
    if given and not given[0].is_dir():
        raise InputError(f"{folder}: there is no such folder")
    case, folders = _remade(stored, found, given)
    outcome = None
    with suppress(InputError):  # The instance of a damaged outcome can still be had.
        outcome = stored.outcome(found.record.key)
    allocation = None if outcome is None else outcome.allocation
    return StoredTrial(found.cells, case.instance, allocation, case, found.record, folders)


def stored_cases(run: RunFolder) -> Iterator[Case]:
    """Make each instance of a run's results again, from the files and code that it came from."""
    origins = grouped(_rows(run)[0], lambda found: str(found.record.instance))
    return (_remade(run, own[0], [])[0] for own in origins.values())


def _remade(run: RunFolder, found: _Found, given: list[Path]) -> tuple[Case, list[Path]]:
    """Make a row's instance, and list the folders that may hold its files and plug-ins."""
    folders = [*given, *likely_folders(run.path, found.design.working_directory), run.path / "code"]
    if run.is_archive:
        folders.insert(len(given), run.path / "code")
    try:
        return _case(found, folders, given), folders
    except InputError as error:
        raise InputError(f"{run.path}, trial {found.row['trial']}: {error}") from None


def as_trial(stored: StoredTrial) -> Trial:
    """Make the solver too. That happens only now, so that the instance can be had without it."""
    record = stored._record
    make_importable(record.solver.method if record.solver.is_plugin else None, stored._folders)
    for name, then in record.conditions.code.items():
        if current_hash(name, name) not in (then, None):
            _log.warning("note: %s has changed since this trial ran", name)
    solver = as_installed(record.solver)
    return Trial.on(stored._case, replace(record, solver=solver), (solver,))


def source_files(stored: StoredTrial) -> list[Path]:
    """List the files that the instance may have been read from."""
    family = stored._case.family
    if isinstance(family, Library):
        return list(find_files(family.entry, family.folder).values())
    if (name := getattr(family, PATH_PARAMETERS.get(stored.row["family"], "file"), None)) is None:
        return []
    path = Path(str(name))
    return [path, *path.parent.glob("*capacities.*"), *path.parent.glob("*priorities.*")]


def _wanted(row: Any) -> dict[str, Any]:
    if isinstance(row, str):
        return {"trial": row}
    if hasattr(row, "columns"):  # a DataFrame, as a query for one row gives
        if len(row) != 1:
            raise InputError(f"give one row of the results, not {len(row)}")
        row = row.iloc[0]
    if hasattr(row, "trial"):
        return {"trial": row.trial}
    if not isinstance(row, Mapping):
        raise InputError(f"give a row of the results, its key or some of its cells, not {row!r}")
    return {"trial": row["trial"]} if "instance_hash" in row and "trial" in row else dict(row)


def _find(folder: RunFolder, wanted: dict[str, Any]) -> _Found:
    """Find the one row with these cells. Those in the results go before those of other designs."""
    shown, others = _rows(folder)
    columns = dict.fromkeys(name for one in [*shown, *others] for name in one.cells)
    for name in wanted:
        if columns and name not in columns:
            raise InputError(f"{folder.path}: {unknown_choice('column', name, columns)}")

    def matches(cells: Row) -> bool:
        return all(
            cells[name].startswith(value)
            if name == "trial"
            else is_same_cell(cells.get(name), value)
            for name, value in wanted.items()
        )

    found = [one for one in shown if matches(one.cells)] or [o for o in others if matches(o.cells)]
    if not found:
        asked = " ".join(f"{name}={value}" for name, value in wanted.items())
        raise InputError(f"{folder.path}: no row has {asked}")
    if len(found) > 1:
        head = (
            f"{folder.path}: {len(found)} rows match; name one by its key, or by more of its cells:"
        )
        lines = [f"  {one.row['trial']}  {describe(one.row)}" for one in found[:_MOST_LISTED]]
        raise InputError("\n".join([head, *lines, *["  ..."] * (len(found) > _MOST_LISTED)]))
    return found[0]


def _rows(folder: RunFolder) -> tuple[list[_Found], list[_Found]]:
    """List the rows that are in the results, and the other rows of earlier designs."""
    checked = {}
    with suppress(*[InputError] * (not folder.has_only_results)):  # An outcome may be damaged.
        run = load_run(folder.path)
        design, rows = (
            Design(run.config, None, []),
            described(run.results, run.config, run.environment),
        )
        if folder.has_only_results:
            return [_Found(row, record, design) for row, record in rows], []
        checked = {record.key: row for row, record in rows}
    manifest = folder.manifest()
    labelled = {record.key: record for record in manifest.shown}
    shown: list[_Found] = []
    others: list[_Found] = []
    for design, record in [(one, record) for one in manifest.designs for record in one.trials]:
        outcome = None
        with suppress(InputError):
            outcome = None if record.key in checked else folder.outcome(record.key)
        row = checked.get(record.key) or make_row(labelled.get(record.key, record), outcome)
        (shown if record.key in labelled else others).append(
            _Found(row, record_in(row) or record, design)
        )
    return shown, others


def _case(found: _Found, folders: list[Path], given: list[Path]) -> Case:
    """Make the instance, from the first place whose files give it the stored hash."""
    stored, library = found.record.instance, None
    records, failures = [stored], []
    if stored.names is None or stored.family == "library":
        config = parse_config(found.design.config, found.row.get(SOURCE))
        library = Settings.from_config(config | {"out": "."}).folder
        records = list(possible_instances(stored, config)) if stored.names is None else records
    for record in records:
        make_importable(record.target, folders)
        for changes in _places(record, library, folders, given):
            try:
                case = remake(record, **changes)
            except InputError as error:
                failures.append(str(error))
                continue
            if case.is_as_recorded:
                return case
            now = case.instance.fingerprint
            failures.append(
                f"its instance had the hash {stored.hash}, but the family {stored.family!r} now "
                f"gives {'other names or values' if now == stored.hash else now}; its files or "
                "its code have changed"
            )
    raise InputError(failures[0])


def _places(
    record: InstanceRecord, library: str | None, folders: list[Path], given: list[Path]
) -> Iterator[dict[str, Any]]:
    """Yield the family's changed parameter for each place where its files may be now."""
    family = None if record.target else record.family
    parameter = PATH_PARAMETERS.get(str(family), "")
    name = record.parameters.get(parameter)
    if family == "library":
        places = [*given, *(base / str(library) for base in folders if library is not None)]
        yield {"folder": next(filter(exists, places), None)}
    elif record.target:
        yield {key: with_inputs_in(folders, value) for key, value in record.parameters.items()}
    elif name is None or (parameter == "graph" and name in ("random", *CLASSIC_GRAPHS)):
        yield {}
    else:
        path = Path(str(name))
        tails = [Path(*path.parts[at:]) for at in range(len(path.parts))]
        places = [*(base / t for base in given for t in tails), *(base / path for base in folders)]
        if not (present := [place for place in dict.fromkeys(places) if exists(place)]):
            raise InputError(f"cannot find {path}; name the folder that holds it")
        yield from ({parameter: str(place)} for place in present)


def make_importable(target: str | None, folders: list[Path]) -> None:
    """Find a plug-in's folder. A run imports from where it was started, which may not be here."""
    module = (target or "").partition(".")[0]
    if not module or module in sys.modules or find_spec(module) is not None:
        return
    for folder in folders:
        if PathFinder.find_spec(module, [str(folder)]) is not None:
            _log.warning("note: %s is imported from %s", module, folder)
            sys.path.append(str(folder.resolve()))
            return
