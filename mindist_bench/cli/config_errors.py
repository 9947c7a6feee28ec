"""Hydra's errors, reworded for users."""

import re
from contextlib import suppress
from typing import Any

from hydra import compose, initialize_config_dir
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from mindist_bench.cli.configuration import CONF, GROUPS
from mindist_bench.cli.overrides import flag_value, split_arguments
from mindist_bench.cli.unknown_keys import unknown_key
from mindist_bench.problem.errors import InputError, unknown_choice

_NO_SUCH_KEY = re.compile(r"Could not override '([^']+)'\.\nTo append")


def plainly(error: Exception, arguments: list[str] | None = None) -> InputError:
    """Reword an error without Hydra's internals.

    `arguments` are those that it failed to compose.
    """
    text = str(error).partition("Config search path")[0].strip()
    if match := re.search(r"Could not find '(\w+)/([^']*)'", text):
        options = sorted(path.stem for path in (CONF / match[1]).glob("*.yaml"))
        return unknown_choice(match[1], match[2], options)
    if (match := _NO_SUCH_KEY.match(text)) and not match[1].startswith("hydra."):
        return unknown_key(match[1], _selected(arguments or []))
    return InputError(" ".join(text.split()))


def _selected(arguments: list[str]) -> dict[str, Any]:
    """Compose the keys that the arguments select, or return {} if they select several."""
    overrides, flags = split_arguments(arguments)
    overrides = [override for override in overrides if _changes_the_keys(override)]
    folder = flag_value(flags, "--config-path", "-cp") or str(CONF)
    name = flag_value(flags, "--config-name", "-cn") or "config"
    if more := flag_value(flags, "--config-dir", "-cd"):
        overrides.append(f"hydra.searchpath={[f'file://{more}', f'file://{CONF}']}")
    with (
        suppress(HydraException, OmegaConfBaseException, ValueError),
        initialize_config_dir(folder, version_base="1.3"),
    ):
        config: Any = OmegaConf.to_container(compose(name, overrides))
        return dict(config)
    return {}


def _changes_the_keys(override: str) -> bool:
    return override.startswith(("+", "~")) or override.partition("=")[0] in GROUPS
