"""How a design joins what its run folder holds: which trials are reused, and which are shown."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import chain, count
from typing import Any

from mindist_bench.bench.design.instances import remake
from mindist_bench.bench.design.plugins import current_hash, loaded_code
from mindist_bench.bench.design.settings import Settings
from mindist_bench.bench.design.trials import Planned
from mindist_bench.bench.results.environment import source_hash
from mindist_bench.bench.results.labels import grouped, place_of, relabel
from mindist_bench.bench.results.records import LIMITS, TrialRecord, digest
from mindist_bench.bench.results.rows import Outcome, make_row
from mindist_bench.bench.results.store import Design, RunFolder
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
        discarded: the keys of the trials that `redo` names.
        earlier: the earlier designs, with only their finished trials that the design lacks.
        included: those of their trials that the results show.
        family_code: the user's modules that this process has loaded for a family of their own.
        changes: notes on what has changed since the stored trials ran.
        omissions: notes on the trials of earlier designs.
    """

    def __init__(
        self, design: list[Planned], settings: Settings, folder: RunFolder, designs: list[Design]
    ) -> None:
        self._stored = dict(_finished(folder, designs))
        self._before = [
            one for design in designs for one in design.trials if one.key in self._stored
        ]
        self._hash_now, self._edits = cache(current_hash), Counter[str]()
        self.records = list(self._with_keys(self._with_references(design)))
        left = self._stored.keys() - {record.key for record in self.records}
        designs = [
            design._replace(trials=[t for t in design.trials if t.key in left])
            for design in designs
        ]
        self.earlier = [design for design in designs if design.trials]
        redo = labels_to_redo(design, settings.redo_list)
        self.discarded = {one.key for one in self.records if str(one.solver.label) in redo}
        self.outcomes = {key: self._stored[key] for key in self._sound() - self.discarded}
        self.family_code = loaded_code({t for one in self.records if (t := one.instance.target)})
        self.changes = list(self._changes(folder))
        # Code that is merely gone casts no doubt on a trial.
        edited = {key for key in left if any(self._edited_files(key).values())}
        trials = [self.records, *(design.trials for design in self.earlier)]
        self.included, self.omissions = _earlier_trials(trials, edited, settings.include_earlier)

    def _edited_files(self, key: str) -> dict[str, str | None]:
        """Find the files that a stored trial loaded, and that now have another hash, or none."""
        code = self._stored[key].code
        hashes = {name: self._hash_now(name, path) for name, (path, _) in code.items()}
        return {name: now for name, now in hashes.items() if now != code[name][1]}

    def _with_references(self, design: list[Planned]) -> Iterator[TrialRecord]:
        """Add the known optimum and TTC's result. A built-in family's may be slow, so are kept."""
        known = {
            _origin(one): one.instance
            for one in self._before
            if one.instance.target is None and not one.solver.ignore_priorities
            if self._stored[one.key].source == source_hash()
        }
        for case, record in design:
            if (origin := _origin(record)) not in known:
                known[origin] = case.with_references()
            cells = known[origin].references | case.record.references
            if record.solver.ignore_priorities and case.instance.priorities is not None:
                cells["known_optimum"] = None
            yield record.with_instance(references=cells, reached=known[origin].reached)

    def _with_keys(self, records: Iterable[TrialRecord]) -> Iterator[TrialRecord]:
        """Give each trial the key of a stored one whose code is unchanged, or else a new key."""
        stored, taken = grouped(self._before, lambda record: record.identity), set()
        for record in records:
            identity, labels = record.identity, (record.solver.label, record.instance.series)
            alike = [one for one in stored.get(identity, []) if one.key not in taken]
            # Two blocks may have the same settings, to see how far chance alone sets them apart.
            alike.sort(key=lambda one: (one.solver.label, one.instance.series) != labels)
            keys = [one.key for one in alike]
            usable = [key for key in keys if not self._edited_files(key)]
            if keys and not usable:
                self._edits.update(list(self._edited_files(keys[0])))
            usable += [key for key in keys if self._stored[key].status in _TRIED_AGAIN]
            new = (digest(identity, record.solver.file_hash, number) for number in count())
            key = next(chain(usable, (k for k in new if k not in taken and k not in self._stored)))
            taken.add(key)
            yield replace(record, key=key)

    def _sound(self) -> set[str]:
        """Find the stored trials that need no new attempt. Any design may refute one."""
        if not self._stored:
            return set()
        from mindist_bench.bench.results.loading import checked_results  # pandas is slow to import

        others = [record for design in self.earlier for record in design.trials]
        results, _ = checked_results(self.records, others, self._stored)
        return set(results["trial"][~results["status"].isin(_TRIED_AGAIN)])

    def _changes(self, folder: RunFolder) -> Iterator[str]:
        for name, trials in self._edits.items():
            yield f"{name} has changed, so {count_of(trials, 'trial')} will run again"
        for name, content in self.family_code.items():
            if name not in self._edits and folder.copy_of(name) not in (None, content):
                yield f"{name} has changed; the instances and known optima are made afresh"
        last = {_origin(one)[0]: _origin(one) for one in self._before[::-1] if one.instance.names}
        new = [one for one in self.records if one.key not in self._stored]
        edited = [
            one.instance for one in new if last.get(_origin(one)[0]) not in (None, _origin(one))
        ]
        for name in {one.parameters.get("file", f"the family {one.family}"): 0 for one in edited}:
            yield f"{name} gives other instances than before, so their trials will run again"
        older = {key for key, outcome in self.outcomes.items() if outcome.source != source_hash()}
        if names := {one.solver.label.name: 0 for one in self.records if one.key in older}:
            yield (
                f"the source of mindist-bench has changed since {count_of(len(older), 'trial')} "
                f"ran; to run them again, add redo=[{','.join(names)}]"
            )


def _earlier_trials(
    designs: list[list[TrialRecord]], edited: set[str], include: bool
) -> tuple[list[TrialRecord], list[str]]:
    """Pick the latest version of each trial of all designs but the first, and say what was done."""
    sources = {str(number): records for number, records in enumerate(designs)}
    latest, *earlier = relabel(sources, are_designs=True).values()
    seen, kept = set(_places(latest)), []
    for records in earlier:
        own = [one for one in records if seen.isdisjoint(_places([one]))]
        kept += [one for one in own if one.key not in edited]
        seen |= set(_places(own))
    kept = list(_checked_afresh(kept)) if include else kept
    trials, notes = count_of(len(kept), "trial"), []
    if kept and include:
        notes.append(f"the results include {trials} of earlier designs")
        rows = [make_row(record) for record in [*latest, *kept]]
        solvers, names = len({row["solver"] for row in rows}), (*LIMITS, "solver_version")
        if mixed := [n for n in names if len({(r["solver"], r[n]) for r in rows}) > solvers]:
            notes.append(f"a solver's trials differ in {' and '.join(mixed)}")
    elif kept:
        notes.append(
            f"the results leave out {trials} that earlier designs stored in this folder; "
            "to have them back, repeat the command with include_earlier=true"
        )
    if replaced := sum(map(len, earlier)) - len(kept):
        notes.append(
            f"the results leave out {count_of(replaced, 'trial')} that ran again under other "
            "limits or versions, or whose code or input has changed; their outcomes stay stored"
        )
    return kept if include else [], notes


def _finished(folder: RunFolder, designs: list[Design]) -> Iterator[tuple[str, Outcome]]:
    for key in (record.key for design in designs for record in design.trials):
        try:
            if outcome := folder.outcome(key):
                yield key, replace(outcome, allocation=None)  # All of them might not fit in memory.
        except InputError:
            _log.warning("note: the trial %s is damaged, so it runs again with its design", key)


def _checked_afresh(records: list[TrialRecord]) -> Iterator[TrialRecord]:
    """Ask a user's family again for these trials' instances, as it may have been edited."""
    for own in grouped(records, _origin).values():
        now = own[0].instance
        with suppress(InputError):  # The family may be gone.
            if now.target is not None and now.names is not None:
                if not (case := remake(now)).is_as_recorded:
                    continue
                now = case.with_references()
        for one in own:
            is_kept = one.solver.ignore_priorities or now.target is None
            yield one if is_kept else one.with_instance(references=now.references)


def _origin(record: TrialRecord) -> tuple[str, str, str | None]:
    """Return a hash of how a trial's instance was made, and the hashes of what came of that."""
    one = record.instance
    return digest(one.family, one.target, one.parameters, one.seed), one.hash, one.names


def _places(records: Iterable[TrialRecord]) -> Iterator[tuple[Any, ...]]:
    """Yield a key for each trial, by which a later trial replaces an earlier one.

    An edited instance file has the same key, so its new trials take the place of the old.
    """
    for one in records:
        for instance in (one.instance.hash, (one.instance.series, place_of(one))):
            yield instance, one.instance.seed, one.repeat, one.solver.label
