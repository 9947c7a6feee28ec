"""The error for a key that the configuration lacks, which names the key that was probably meant."""

from collections.abc import Iterator
from contextlib import suppress
from difflib import get_close_matches
from functools import cache
from inspect import signature
from typing import Any

from omegaconf import OmegaConf

from mindist_bench.cli.configuration import CONF, GROUPS
from mindist_bench.problem.errors import InputError, unknown_choice

_BLOCK_GROUPS = ("family", "solver")
_SOLVER_KEYS = ("objective", "exact", "ignore_priorities")
"""What every solver's block may have beside its method's options."""


def unknown_key(key: str, config: dict[str, Any]) -> InputError:
    """Make the error for an unknown key, with the key that was probably meant.

    `config` holds the selected families and solvers. If it is empty, all count as selected.
    """
    shipped = {group: _shipped_blocks(group) for group in _BLOCK_GROUPS}
    settings = [name for name in _shipped("config") if name not in ("defaults", "hydra")]
    config = config or dict.fromkeys(settings) | shipped
    block, name, rest = _parts(key)
    valid = [name if name in config else f"+{name}" for name in settings]
    valid += _keys_of(config)
    group, _, label = block.partition(".")
    own = [one for one in valid if _parts(one)[0] == block]
    if label in shipped.get(group, ()) and not _is_selected(config.get(group), label):
        return InputError(f"{key}: the {group} {label!r} is not selected; add {group}={label}")
    if meant := _named(name, own) or _named(name, valid):
        return _did_you_mean(key, [_with_rest(one, rest) for one in meant])
    for group, blocks in shipped.items():
        if owners := [label for label, keys in blocks.items() if name in keys]:
            return InputError(
                f"unknown setting {key!r}: no selected {group} has it; for {group}={owners[0]} "
                f"it is {group}.{owners[0]}.{name}{rest}"
            )
    nearest = get_close_matches(name, [_parts(one)[1] for one in valid], n=1)
    if not block and nearest and nearest[0] not in settings:
        return _did_you_mean(key, _named(nearest[0], valid))
    if (own and rest) or block == "executor.cluster":  # Only their users know the valid keys.
        return _did_you_mean(key, [f"+{key}"])
    return unknown_choice("setting", key, own or [*settings, *GROUPS])


def _parts(key: str) -> tuple[str, str, str]:
    """Split a key into block, parameter and the path below it: solver.paper, options, .cbc.cuts."""
    words = key.lstrip("+").split(".")
    depth = min(2, len(words) - 1) if words[0] in GROUPS else 0
    return ".".join(words[:depth]), words[depth], "".join(f".{w}" for w in words[depth + 1 :])


def _named(name: str, keys: list[str]) -> list[str]:
    """Pick the keys with that name. A general setting, such as `agents`, stands for the blocks'."""
    named = [key for key in keys if _parts(key)[1] == name]
    return [key for key in named if not _parts(key)[0]] or named


def _with_rest(key: str, rest: str) -> str:
    return f"+{key.lstrip('+')}{rest}" if rest else key


def _did_you_mean(key: str, meant: list[str]) -> InputError:
    if meant == [f"+{key}"]:
        return InputError(f"{key} is not in the configuration yet, so write +{key}=...")
    return InputError(f"unknown setting {key!r}; did you mean {' or '.join(meant)}?")


def _keys_of(config: dict[str, Any]) -> Iterator[str]:
    """Yield the keys of the selected blocks. Those that must be added have Hydra's plus sign."""
    for group in _BLOCK_GROUPS:
        blocks = config.get(group)
        for label, block in blocks.items() if isinstance(blocks, dict) else ():
            if _is_selected(blocks, label):
                yield from (f"{group}.{label}.{name}" for name in block)
                unset = [name for name in _parameters(group, block) if name not in block]
                yield from (f"+{group}.{label}.{name}" for name in unset)
    executor = config.get("executor")
    for name, value in executor.items() if isinstance(executor, dict) else ():
        below = [f".{inner}" for inner in value] if isinstance(value, dict) else [""]
        yield from (f"executor.{name}{inner}" for inner in below)


def _is_selected(blocks: object, label: str) -> bool:
    block = blocks.get(label) if isinstance(blocks, dict) else None
    return isinstance(block, dict) and bool({"name", "method", "_target_"} & block.keys())


def _parameters(group: str, block: dict[str, Any]) -> list[str]:
    """List all that the block's class takes. Its module is slow to import, so that is done late."""
    from mindist_bench.bench.design.plugins import find_plugin
    from mindist_bench.families.generators import GENERATORS
    from mindist_bench.methods.registry import make_method

    names = list(_SOLVER_KEYS) if group == "solver" else []
    with suppress(KeyError, TypeError, ValueError):  # The run will say what is wrong with it.
        if "_target_" in block:
            factory = find_plugin(block["_target_"])
        elif group == "solver":
            factory = type(make_method(block["method"]))
        else:
            factory = GENERATORS[block["name"]]
        names += signature(factory).parameters
    return names


def _shipped_blocks(group: str) -> dict[str, dict[str, Any]]:
    labels = sorted(path.stem for path in (CONF / group).glob("*.yaml"))
    return {label: _shipped(f"{group}/{label}") for label in labels}


@cache
def _shipped(name: str) -> dict[str, Any]:
    content: Any = OmegaConf.to_container(OmegaConf.load(CONF / f"{name}.yaml"))
    return dict(content)
