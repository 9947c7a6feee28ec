"""The folders that hold results.

A run folder:

run.json            the format's version; under `grids`, every design that was run here, with the
                    record of each trial; under `included`, the earlier trials that the results show
config.yaml         the resolved configuration of the latest design
environment.json    the machine, versions and commit
trials/KEY.json     one outcome, written whole as soon as the trial ends
logs/KEY.log        all that the trial printed
metrics.json        what was measured on the allocations after the last trial
code/               the user's own modules, as they were last loaded

An unpacked archive is a run folder too, which archive.json marks. Its settings name their input
files below inputs/.

Published results, or a report that was written elsewhere, have no trials:

results.csv         a row per trial; the only file that is required
report.json         marks a folder that a report may replace, and keeps the run's name and warnings
config.yaml and environment.json, as above
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock, Timeout
from omegaconf import OmegaConf

from mindist_bench.bench.results.environment import packages_hash
from mindist_bench.bench.results.legacy import guess_record
from mindist_bench.bench.results.records import TrialRecord
from mindist_bench.bench.results.rows import COLUMNS, Outcome, Row, make_row
from mindist_bench.formats.json.documents import require_format
from mindist_bench.formats.output import write_atomically
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.result import Status

FORMAT, VERSION = "mindist-run", 2
REPORT_FORMAT, REPORT_VERSION = "mindist-report", 1
ARCHIVE_FORMAT, ARCHIVE_VERSION = "mindist-archive", 1
INPUTS = "inputs"
_REPORTED = ("results.csv", "config.yaml", "environment.json", "report.html", "tables", "figures")
_OF_A_SWEEP = ("multirun.yaml", "optimization_results.yaml")
_DESIGN_CELLS = {"trial", "solver", "series", "axis", "instance_hash", "time_limit", "goal"}
_DAMAGE = (TypeError, KeyError, ValueError, AttributeError, IndexError)


class Design(NamedTuple):
    """One configuration that was run in a folder, with its trials.

    A trial belongs to the latest design that has it.

    Attributes:
        config: the resolved configuration, as YAML.
        working_directory: where the run was started. Versions up to 1.1 did not record it.
        trials: their records, with the labels of this design.
    """

    config: str
    working_directory: str | None
    trials: list[TrialRecord]


class Manifest(NamedTuple):
    """The contents of run.json: the designs, the latest first, and the trials in the results."""

    name: str
    designs: list[Design]
    shown: list[TrialRecord]


class Remarks(NamedTuple):
    """The contents of report.json: what is known of a run that its results.csv does not say."""

    name: str
    pending: int
    warnings: list[str]


class Measured(NamedTuple):
    """The contents of metrics.json: further cells by trial, and what went wrong in finding them."""

    cells: dict[str, Row]
    warnings: list[str]


@dataclass(frozen=True)
class RunFolder:
    path: Path

    @property
    def has_trials(self) -> bool:
        return (self.path / "run.json").exists()

    @property
    def has_only_results(self) -> bool:
        return not self.has_trials and (self.path / "results.csv").exists()

    @property
    def is_archive(self) -> bool:
        path = self.path / "archive.json"
        if path.exists():
            require_format(_read_object(path), ARCHIVE_FORMAT, ARCHIVE_VERSION, str(path))
        return path.exists()

    @property
    def jobs(self) -> list[Path]:
        """The run folders of its jobs, in their order, if it is the folder of a sweep."""
        if self.has_trials:
            return []
        is_marked = any((self.path / name).exists() for name in _OF_A_SWEEP)
        runs = [
            file.parent for file in self.path.glob("**/run.json" if is_marked else "*/run.json")
        ]
        runs = [run for run in runs if is_marked or run.name.isdecimal()]
        return sorted(runs, key=lambda run: (len(str(run)), run))

    @contextmanager
    def claim(self) -> Iterator[list[Design]]:
        """Lock the folder for one run, and yield its designs. A killed run's lock ends with it."""
        if self.path.is_file():
            raise InputError(f"{self.path}: this is a file, not a folder")
        if not self.has_trials and any(not one.name.startswith(".") for one in self.path.glob("*")):
            raise InputError(f"{self.path}: this is not a run folder: it has no run.json")
        self.path.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.path / ".lock")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            raise InputError(f"{self.path}: another run is using this folder") from None
        try:
            self._remove_half_written()
            yield self.manifest().designs if self.has_trials else []
        finally:
            lock.release()

    def _remove_half_written(self) -> None:
        """Remove the temporary files that a killed process has left."""
        for leftover in self.path.rglob(f".{'[0-9a-f]' * 32}.part*"):
            leftover.unlink(missing_ok=True)

    def begin(self, manifest: Manifest, environment: dict[str, Any]) -> None:
        """Write what is known before the first of the manifest's designs starts."""
        designs = [
            design._asdict() | {"trials": [record.as_json() for record in design.trials]}
            for design in manifest.designs
        ]
        included = [
            record.as_json() for record in manifest.shown[len(manifest.designs[0].trials) :]
        ]
        document = {"format": FORMAT, "version": VERSION, "name": manifest.name}
        document |= {"grids": designs, "included": included}
        (self.path / "metrics.json").unlink(missing_ok=True)  # Its allocations may be replaced.
        write_atomically(self.path / "run.json", json.dumps(document, default=str))
        self._write_setting(manifest.designs[0].config, environment)
        for subfolder in ("trials", "logs"):
            (self.path / subfolder).mkdir(exist_ok=True)

    def _write_setting(self, config: str, environment: dict[str, Any]) -> None:
        write_atomically(self.path / "config.yaml", config)
        write_atomically(self.path / "environment.json", json.dumps(environment, indent=2) + "\n")

    def manifest(self) -> Manifest:
        path = self.path / "run.json"
        if not self.path.is_dir():
            raise InputError(f"{self.path}: there is no such folder")
        if not self.has_trials:
            raise InputError(f"{self.path}: this is not a run folder: it has no run.json")
        stored = _read_object(path)
        require_format(stored, FORMAT, VERSION, str(path))
        with suppress(*_DAMAGE):
            designs, shown = self._migrated(stored) if stored["version"] == 1 else _records(stored)
            records = [*shown, *(record for design in designs for record in design.trials)]
            if all(isinstance(design.config, str) for design in designs) and all(
                map(_is_whole, records)
            ):
                return Manifest(str(stored.get("name", self.path.name)), designs, shown)
        raise InputError(f"{path}: damaged: its list of trials is incomplete")

    def _migrated(self, stored: dict[str, Any]) -> tuple[list[Design], list[TrialRecord]]:
        """Read version 1, which has cells in place of records. Up to 1.1 it has only one design."""
        packages = ""
        with suppress(InputError):
            packages = packages_hash(self.environment()["versions"])

        def guess(cells: dict[str, Any], config: str) -> TrialRecord:
            parameters = [name for name in cells if name not in COLUMNS]
            return guess_record(cells, parameters, readable_config(config), packages)

        only = {"config": self.config(), "working_directory": None, "trials": stored["trials"]}
        designs = [Design(**design) for design in stored.get("grids", [only])]
        designs = [g._replace(trials=[guess(row, g.config) for row in g.trials]) for g in designs]  # type: ignore[arg-type]
        configs = {record.key: design.config for design in designs for record in design.trials}
        latest = designs[0].config
        return designs, [guess(row, configs.get(row["trial"], latest)) for row in stored["trials"]]

    def environment(self) -> dict[str, Any]:
        path = self.path / "environment.json"
        if self.has_only_results and not path.exists():
            return {"machine": {}, "versions": {}}
        environment = _read_object(path)
        if not all(isinstance(environment.get(key), dict) for key in ("machine", "versions")):
            raise InputError(f"{path}: damaged: it names no machine")
        return environment

    def config(self) -> str:
        path = self.path / "config.yaml"
        return _read(path) if path.exists() else ""

    def save(self, key: str, outcome: Outcome) -> None:
        """Store an outcome. Its log and code go first, so that no outcome lacks them."""
        self.save_code(outcome.copies)
        if outcome.log:
            write_atomically(self.log_path(key), outcome.log)
        else:
            self.log_path(key).unlink(missing_ok=True)
        self.update(key, outcome)

    def update(self, key: str, outcome: Outcome) -> None:
        """Store an outcome, and leave its log as it is."""
        stored = {name: v for name, v in vars(outcome).items() if name not in ("log", "copies")}
        write_atomically(self._trial_path(key), json.dumps(stored))

    def save_code(self, copies: Mapping[str, bytes]) -> None:
        for name, content in copies.items():
            if self.copy_of(name) != content:
                (self.path / "code" / name).parent.mkdir(parents=True, exist_ok=True)
                write_atomically(self.path / "code" / name, content)

    def copy_of(self, name: str) -> bytes | None:
        """Return the stored copy of a file of the user's code, if there is one."""
        path = self.path / "code" / name
        return path.read_bytes() if path.is_file() else None

    def discard(self, key: str) -> None:
        for path in (self._trial_path(key), self.log_path(key)):
            path.unlink(missing_ok=True)

    def outcome(self, key: str) -> Outcome | None:
        path = self._trial_path(key)
        if not path.exists():
            return None
        with suppress(*_DAMAGE):
            outcome = Outcome(**_read_object(path))
            Status(outcome.cells["status"])
            shapes = {len(point) - 1 for point in outcome.trace} | {
                *map(len, outcome.code.values())
            }
            if _has_declared_types(outcome.cells) and shapes <= {2}:
                return outcome
        raise InputError(
            f"{path}: damaged: it is not a trial's outcome; repeat the run's command to redo it"
        )

    def save_metrics(self, measured: Measured) -> None:
        write_atomically(self.path / "metrics.json", json.dumps(measured._asdict()))

    def metrics(self) -> Measured:
        path = self.path / "metrics.json"
        if not path.exists():
            return Measured({}, [])
        with suppress(*_DAMAGE):
            measured = Measured(**_read_object(path))
            if all(map(_has_declared_types, measured.cells.values())):
                return measured._replace(warnings=list(map(str, measured.warnings)))
        raise InputError(f"{path}: damaged; repeat the run's command to measure the metrics again")

    def log_path(self, key: str) -> Path:
        return self.path / "logs" / f"{key}.log"

    def _trial_path(self, key: str) -> Path:
        return self.path / "trials" / f"{key}.json"

    def begin_report(self, remarks: Remarks, config: str, environment: dict[str, Any]) -> None:
        """Start a report's folder. It may replace an earlier report, but no other files."""
        if self.path.is_file():
            raise InputError(f"{self.path}: this is a file, not a folder")
        if self.has_trials:
            raise InputError(
                f"{self.path}: this is a run folder; choose a new folder for the report"
            )
        taken = [name for name in _REPORTED if (self.path / name).exists()]
        if taken and not (self.path / "report.json").exists():
            raise InputError(
                f"{self.path}: the report would replace its {taken[0]}; choose a new folder"
            )
        self.path.mkdir(parents=True, exist_ok=True)
        self._remove_half_written()
        document = {"format": REPORT_FORMAT, "version": REPORT_VERSION, **remarks._asdict()}
        write_atomically(self.path / "report.json", json.dumps(document, indent=2) + "\n")
        self._write_setting(config, environment)

    def remarks(self) -> Remarks:
        path = self.path / "report.json"
        if not path.exists():
            name = readable_config(self.config()).get("name", self.path.resolve().name)
            return Remarks(str(name), pending=0, warnings=[])
        stored = _read_object(path)
        require_format(stored, REPORT_FORMAT, REPORT_VERSION, str(path))
        with suppress(*_DAMAGE):
            warnings = [str(warning) for warning in stored["warnings"]]
            return Remarks(str(stored["name"]), int(stored["pending"]), warnings)
        raise InputError(f"{path}: damaged: it does not describe a report")


@lru_cache(maxsize=16)
def parse_config(text: str, source: str | None = None) -> dict[str, Any]:
    """Read the settings in a config.yaml. That of merged runs holds those of each `source`."""
    try:
        config: Any = OmegaConf.create(text)
        config = config.runs.get(source or "", OmegaConf.create()) if "runs" in config else config
        kept = [key for key in config if key not in ("out", "hydra", "defaults")]
        settings: Any = OmegaConf.to_container(OmegaConf.masked_copy(config, kept), resolve=True)
    except Exception as error:  # from the YAML parser or OmegaConf
        raise InputError(f"cannot read the configuration: {' '.join(str(error).split())}") from None
    return dict(settings)


def readable_config(text: str, source: str | None = None) -> dict[str, Any]:
    """Read what settings there are. The results are whole without them."""
    with suppress(InputError):
        return parse_config(text, source)
    return {}


def _records(stored: dict[str, Any]) -> tuple[list[Design], list[TrialRecord]]:
    designs = [
        Design(
            **design | {"trials": [TrialRecord.from_json(record) for record in design["trials"]]}
        )
        for design in stored["grids"]
    ]
    return designs, [*designs[0].trials, *map(TrialRecord.from_json, stored["included"])]


def _is_whole(record: TrialRecord) -> bool:
    row = make_row(record)
    is_filled = all(row[name] is not None for name in _DESIGN_CELLS)
    return is_filled and _has_declared_types(row) and record.key.isalnum()


def _has_declared_types(cells: Mapping[str, Any]) -> bool:
    return all(
        cells.get(name) is None or isinstance(cells[name], int | float if kind is float else kind)
        for name, kind in COLUMNS.items()
    )


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None


def _read_object(path: Path) -> dict[str, Any]:
    try:
        document = json.loads(_read(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}: damaged: not valid JSON ({error})") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: damaged: not a JSON object")
    return document
