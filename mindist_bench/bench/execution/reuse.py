"""How a design joins what its run folder holds: which trials are reused, and which are shown."""

import logging
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import count
from typing import Any

from mindist_bench.bench.design.instances import Case, remake
from mindist_bench.bench.design.plugins import current_hash, own_file
from mindist_bench.bench.design.settings import Settings
from mindist_bench.bench.design.trials import Planned
from mindist_bench.bench.results.environment import source_hash
from mindist_bench.bench.results.labels import grouped, place_of, relabel
from mindist_bench.bench.results.records import LIMITS, TrialRecord, digest
from mindist_bench.bench.results.rows import Outcome, make_row
from mindist_bench.bench.results.store import Grid, RunFolder
from mindist_bench.formats.names import count_of
from mindist_bench.problem.errors import InputError, unknown_choice
from mindist_bench.problem.result import Status

_TRIED_AGAIN = (Status.ERROR, Status.UNAVAILABLE, Status.SKIPPED, Status.WRONG)

_log = logging.getLogger("mindist_bench")


def labels_to_redo(design: list[Planned], names: list[str]) -> set[str]:
    """Find the solvers that `redo` names: by label, or by the start of it, as `paper` is."""
    labels = dict.fromkeys(record.solver.label for _, record in design)
    starts: dict[str, set[str]] = {}
    for label in labels:
        plain = label._replace(backend=label.backend.partition("[")[0], details=())
        shorter = [label._replace(details=label.details[:n]) for n in range(len(label.details))]
        for start in [label.name, plain, *shorter]:
            starts.setdefault(str(start), set()).add(str(label))
    starts |= {str(label): {str(label)} for label in labels}
    for name in set(names) - starts.keys():
        raise InputError(f"redo: {unknown_choice('solver', name, starts)}")
    return {label for name in names for label in starts[name]}


class Reuse:
    """A design, matched with the trials that its folder holds.

    Attributes:
        records: those of the design, each with its key and its instance's references.
        outcomes: by key, the stored outcomes that stand, and so are not run again.
        earlier: the earlier grids, with only their finished trials that the design lacks.
        included: those of their trials that the results show.
        family_code: the user's modules that this process has loaded for a family of their own.
        changes: notes on what has changed since the stored trials ran.
        omissions: notes on the trials of earlier grids.
    """

    def __init__(
        self, design: list[Planned], settings: Settings, folder: RunFolder, grids: list[Grid]
    ) -> None:
        self._folder, self._current_hash = folder, cache(current_hash)
        self._stored = dict(_finished(folder, grids))
        self._before = [one for grid in grids for one in grid.trials if one.key in self._stored]
        self._edited: dict[str, list[str]] = {}
        self.records = self._with_references(design, list(self._with_keys(design)))
        keys = {record.key for record in self.records}
        left = [[t for t in g.trials if t.key in self._stored and t.key not in keys] for g in grids]
        self.earlier = [g._replace(trials=own) for g, own in zip(grids, left, strict=True) if own]
        redo = labels_to_redo(design, settings.redo_list)
        self.discarded = {one.key for one in self.records if str(one.solver.label) in redo}
        self.outcomes = {key: self._stored[key] for key in self._sound() - self.discarded}
        targets = {record.instance.target for record in self.records} - {None}
        files = [own_file(m, str(target)) for target in targets for m in list(sys.modules.values())]
        self.family_code = {file.name: file.content for file in files if file}
        self.changes = list(self._changes())
        self.included, self.omissions = self._earlier_trials(settings.include_earlier)

    def _edited_files(self, record: TrialRecord) -> list[str]:
        """List the files that a stored trial loaded, and that are no longer the same."""
        code = self._stored[record.key].code
        return [
            name for name, (path, then) in code.items() if self._current_hash(name, path) != then
        ]

    def _with_keys(self, design: list[Planned]) -> Iterator[TrialRecord]:
        """Give each trial the key of a stored one whose code is unchanged, or else a new key."""
        stored, taken = grouped(self._before, lambda record: record.identity), set()
        for _, record in design:
            identity, labels = record.identity, (record.solver.label, record.instance.series)
            alike = [one for one in stored.get(identity, []) if one.key not in taken]
            # Two blocks may have the same settings, to see how far chance alone sets them apart.
            alike.sort(key=lambda one: (one.solver.label, one.instance.series) != labels)
            usable = (
                one.key
                for one in alike
                if self._stored[one.key].status in _TRIED_AGAIN or not self._edited_files(one)
            )
            new = (digest(identity, record.solver.file_hash, number) for number in count())
            if (key := next(usable, None)) is None:
                key = next(key for key in new if key not in taken and key not in self._stored)
                self._edited[key] = self._edited_files(alike[0]) if alike else []
            taken.add(key)
            yield replace(record, key=key)

    def _with_references(
        self, design: list[Planned], records: list[TrialRecord]
    ) -> list[TrialRecord]:
        """Add the known optimum and TTC's result. A built-in family's may be slow, so are kept."""
        known = {
            _origin(one): {"references": one.instance.references, "reached": one.instance.reached}
            for one in self._before
            if one.instance.target is None and self._stored[one.key].source == source_hash()
            if not one.solver.ignore_priorities
        }

        def completed(case: Case, record: TrialRecord) -> TrialRecord:
            if (origin := _origin(record)) not in known:
                known[origin] = case.references()
            references: Any = known[origin]["references"] | case.record.references
            if record.solver.ignore_priorities and case.instance.priorities is not None:
                references |= {"known_optimum": None}
            return record.with_instance(**known[origin] | {"references": references})

        return [completed(case, one) for (case, _), one in zip(design, records, strict=True)]

    def _sound(self) -> set[str]:
        """Find the stored trials that need no new attempt. Any grid may show that one is wrong."""
        if not self._stored:
            return set()
        from mindist_bench.bench.results.loading import checked_results  # pandas is slow to import

        others = [record for grid in self.earlier for record in grid.trials]
        results, _ = checked_results(self.records, others, self._stored)
        return set(results["trial"][~results["status"].isin(_TRIED_AGAIN)])

    def _changes(self) -> Iterator[str]:
        edited = [name for names in self._edited.values() for name in names]
        for name in dict.fromkeys(edited):
            yield f"{name} has changed, so {count_of(edited.count(name), 'trial')} will run again"
        for name, content in self.family_code.items():
            if name not in edited and self._folder.copy_of(name) not in (None, content):
                yield f"{name} has changed; the instances and known optima are made afresh"
        made = grouped(self._before, lambda one: _origin(one, with_contents=False))
        for name in dict.fromkeys(
            str(one.instance.parameters.get("file", f"the family {one.instance.family}"))
            for one in self.records
            if (old := made.get(_origin(one, with_contents=False))) and old[0].instance.names
            if one.key not in self._stored and _origin(old[0]) != _origin(one)
        ):
            yield f"{name} gives other instances than before, so their trials will run again"
        older = [one for one in self.records if self._is_of_older_source(one.key)]
        if names := ",".join(dict.fromkeys(one.solver.label.name for one in older)):
            trials = count_of(len(older), "stored trial")
            yield (
                f"the source of mindist-bench has changed since {trials} ran; "
                f"to run them again, add redo=[{names}]"
            )

    def _is_of_older_source(self, key: str) -> bool:
        return key in self.outcomes and self.outcomes[key].source != source_hash()

    def _earlier_trials(self, include: bool) -> tuple[list[TrialRecord], list[str]]:
        """Pick the latest version of each trial of the earlier grids, and say what was done."""
        grids = [self.records, *(grid.trials for grid in self.earlier)]
        latest, *earlier = relabel(
            {str(n): g for n, g in enumerate(grids)}, are_grids=True
        ).values()
        seen, kept = set(_places(latest)), []
        for records in earlier:
            own = [one for one in records if seen.isdisjoint(_places([one]))]
            kept += [one for one in own if not self._is_outdated(one)]
            seen |= set(_places(own))
        kept = list(_checked_afresh(kept)) if include else kept
        trials, notes = count_of(len(kept), "trial"), []
        if kept and include:
            notes.append(f"the results include {trials} of earlier grids")
            rows = [make_row(record) for record in [*latest, *kept]]
            solvers = len({row["solver"] for row in rows})
            names = (*LIMITS, "solver_version")
            if mixed := [n for n in names if len({(r["solver"], r[n]) for r in rows}) > solvers]:
                notes.append(f"a solver's trials differ in {' and '.join(mixed)}")
        elif kept:
            notes.append(
                f"the results leave out {trials} that earlier grids stored in this folder; "
                "to have them back, repeat the command with include_earlier=true"
            )
        if replaced := sum(map(len, earlier)) - len(kept):
            notes.append(
                f"the results leave out {count_of(replaced, 'trial')} that ran again under other "
                "limits or versions, or whose code or input has changed; the older outcomes stay "
                "in the folder"
            )
        return kept if include else [], notes

    def _is_outdated(self, record: TrialRecord) -> bool:
        """Tell whether a trial's code was edited. Code that is merely gone casts no doubt on it."""
        code = self._stored[record.key].code
        return any(self._current_hash(name, code[name][0]) for name in self._edited_files(record))


def _finished(folder: RunFolder, grids: list[Grid]) -> Iterator[tuple[str, Outcome]]:
    for key in (record.key for grid in grids for record in grid.trials):
        try:
            if outcome := folder.outcome(key):
                yield key, replace(outcome, allocation=None)  # All of them might not fit in memory.
        except InputError:
            _log.warning(
                "note: the stored trial %s is damaged, so it runs again with its grid", key
            )


def _checked_afresh(records: list[TrialRecord]) -> Iterator[TrialRecord]:
    """Ask a user's family again for these trials' instances, as it may have been edited."""
    for own in grouped(records, _origin).values():
        instance, fresh = own[0].instance, {}
        with suppress(InputError):  # The family may be gone.
            if instance.target is not None and instance.names is not None:
                if not (case := remake(instance)).is_as_recorded:
                    continue
                fresh = case.references()
        yield from (
            one if one.solver.ignore_priorities else one.with_instance(**fresh) for one in own
        )


def _origin(record: TrialRecord, *, with_contents: bool = True) -> str:
    """Hash how a trial's instance was made, and by default also what came of that."""
    one = record.instance
    return digest(
        one.family, one.target, one.parameters, one.seed, with_contents and (one.hash, one.names)
    )


def _places(records: Iterable[TrialRecord]) -> Iterator[tuple[Any, ...]]:
    """Yield what a later trial takes over. An edited file puts another instance in its place."""
    for one in records:
        for instance in (one.instance.hash, (one.instance.series, place_of(one))):
            yield instance, one.instance.seed, one.repeat, one.solver.label
