"""Writing an archive: a run folder with its instances, inputs, code, requirements and a README."""

import json
from contextlib import chdir
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from jinja2 import Environment, PackageLoader
from omegaconf import OmegaConf

from mindist_bench.bench.archive.paths import Paths, recording_reads
from mindist_bench.bench.archive.requirements import write_requirements
from mindist_bench.bench.design.plugins import content_hash, find_plugin, loaded_code
from mindist_bench.bench.design.stored_config import exists, likely_folders
from mindist_bench.bench.design.stored_trial import make_importable, stored_cases
from mindist_bench.bench.report.findings import licence_notes
from mindist_bench.bench.report.tables import to_csv
from mindist_bench.bench.results.environment import package_versions, source_hash
from mindist_bench.bench.results.loading import Run, load_run
from mindist_bench.bench.results.records import TrialRecord
from mindist_bench.bench.results.store import (
    ARCHIVE_FORMAT,
    ARCHIVE_VERSION,
    Design,
    Manifest,
    RunFolder,
    parse_config,
)
from mindist_bench.bench.results.table import record_in, rows_of
from mindist_bench.formats.instances import write_instance
from mindist_bench.formats.names import count_of
from mindist_bench.formats.output import replacing
from mindist_bench.problem.result import Status


class Contents(NamedTuple):
    """What an archive holds. `inputs` gives the original of each copied file, by its new name."""

    trials: int
    instances: int
    modules: list[str]
    inputs: dict[str, Path]
    warnings: list[str]


def write_archive(path: Path, out: Path, conf: Path) -> Contents:
    """Pack the run folder at `path`. `conf` is the folder of the package's own configuration."""
    source, out = RunFolder(path.absolute()), out.absolute()
    manifest, run = source.manifest(), load_run(path)
    design = manifest.designs[0]
    # The user's code may open files by paths that are relative to where the run was started.
    start = next(filter(exists, likely_folders(source.path, design.working_directory)))
    with TemporaryDirectory() as scratch, chdir(start):
        target = RunFolder(Path(scratch))
        cases = stored_cases(source)
        (instances := target.path / "instances").mkdir()
        with recording_reads() as reads:
            for case in cases:
                write_instance(case.instance, instances / f"{case.record.hash}.json")
        code = _code(source, manifest)
        paths = Paths(manifest, [one for one in reads if not one.is_relative_to(scratch)], code)
        target.save_code(code)
        _copy_run(source, target, run, paths)
        warnings = [*_cautions(run, manifest, code), *paths.copy_inputs(target.path)]
        write_requirements(target.path, conf, code, {one.solver.method for one in manifest.shown})
        count = len([*instances.iterdir()])
        contents = Contents(len(run.results), count, sorted(code), paths.inputs, warnings)
        _describe(target.path, run, contents)
        with replacing(out) as unfinished, ZipFile(unfinished, "w", ZIP_DEFLATED) as archive:
            for file in sorted(filter(Path.is_file, target.path.rglob("*"))):
                archive.write(file, file.relative_to(scratch))
    return contents


def _code(source: RunFolder, manifest: Manifest) -> dict[str, bytes]:
    """Collect the user's modules as the run stored them. Versions up to 1.2 stored none."""
    design, stored = manifest.designs[0], source.path / "code"
    targets = {one.instance.target for one in manifest.shown}
    targets |= {one.solver.method for one in manifest.shown if one.solver.is_plugin}
    targets |= {*(parse_config(design.config).get("metrics") or {}).values()}
    names = [target for target in targets if target]
    for name in names:
        make_importable(name, [*likely_folders(source.path, design.working_directory), stored])
        find_plugin(name)
    copies = {file.relative_to(stored).as_posix(): file for file in stored.rglob("*.py")}
    return loaded_code(names) | {name: file.read_bytes() for name, file in copies.items()}


def _copy_run(source: RunFolder, target: RunFolder, run: Run, paths: Paths) -> None:
    """Copy the trials that the results show. Their logs stay behind, as they are full of paths."""
    manifest = source.manifest()
    # A record of the results also knows what the trials that stay behind have refuted.
    known = {one.key: one.instance for row in rows_of(run.results) if (one := record_in(row))}

    def moved(record: TrialRecord) -> TrialRecord:
        reached = known.get(record.key, record.instance).reached
        return paths.in_record(record.with_instance(reached=reached))

    shown = {record.key: moved(record) for record in manifest.shown}
    designs = [
        Design(
            _config(design.config, paths),
            ".",
            [shown[t.key] for t in design.trials if t.key in shown],
        )
        for design in manifest.designs
    ]
    designs = [design for design in designs if design.trials]
    target.begin(Manifest(manifest.name, designs, [*shown.values()]), paths.erased(run.environment))
    for key in shown:
        if outcome := source.outcome(key):
            code = {name: [name, file_hash] for name, (_, file_hash) in outcome.code.items()}
            target.update(key, replace(outcome, cells=paths.erased(outcome.cells), code=code))
    measured = source.metrics()
    target.save_metrics(measured._replace(warnings=paths.erased(measured.warnings)))
    (target.path / "results.csv").write_text(to_csv(load_run(target.path).results), "utf-8")


def _config(text: str, paths: Paths) -> str:
    """Rewrite a configuration for any machine, which has none of the author's clusters."""
    config: Any = OmegaConf.to_container(OmegaConf.create(text))
    if config["executor"].get("name") != "local":
        config |= {"executor": {"name": "local"}, "workers": 1}
    return OmegaConf.to_yaml(paths.in_config(config))


def _cautions(run: Run, manifest: Manifest, code: dict[str, bytes]) -> list[str]:
    results, lines = run.results, []
    if run.pending:
        lines.append(f"the run is unfinished, and lacks {count_of(run.pending, 'trial')}")
    if faulty := int(results["status"].isin([Status.WRONG, Status.ERROR]).sum()):
        lines.append(f"the status of {count_of(faulty, 'trial')} is `wrong` or `error`")
    on_gurobi = results["backend"].astype(str).str.contains("gurobi")
    if results["solve_seconds"][on_gurobi].notna().any():
        own = "Gurobi's licence may restrict their publication, so read yours first."
        lines.append(
            f"the archive holds measurements of Gurobi. {[*licence_notes(results), own][0]}"
        )
    conditions = [one.conditions for row in rows_of(results) if (one := record_in(row))]
    for name, file_hash in sorted({pair for one in conditions for pair in one.code.items()}):
        if name not in code:
            lines.append(f"{name} is not packed, as only Python modules are")
        elif content_hash(code[name]) != file_hash:
            lines.append(
                f"some trials ran on another version of {name} than the one that is packed"
            )
    then = run.environment["versions"]
    changed = {name: 0 for name, now in package_versions().items() if then.get(name, now) != now}
    if {one.source for one in conditions} - {None, source_hash()}:
        changed["mindist-bench"] = 0
    if changed:
        lines.append(f"the archive has today's {', '.join(changed)}, which the run did not have")
    if len(manifest.shown) > len(manifest.designs[0].trials):
        lines.append("the results include earlier designs, but a repeat runs only the latest")
    return list(dict.fromkeys(lines))


def _describe(folder: Path, run: Run, contents: Contents) -> None:
    marker = {"format": ARCHIVE_FORMAT, "version": ARCHIVE_VERSION}
    (folder / "archive.json").write_text(json.dumps(marker) + "\n")
    templates = Environment(loader=PackageLoader(__package__, "."), trim_blocks=True)
    text = templates.get_template("README.md.j2").render(run=run, contents=contents)
    (folder / "README.md").write_text(text + "\n", "utf-8")
