"""Composing the configuration with Hydra, and putting its errors plainly."""

import os
import re
import sys
from pathlib import Path
from typing import Any

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from mindist_bench.cli.terminal import exit_status
from mindist_bench.problem.errors import InputError, unknown_choice

_PACKAGE = Path(__file__).parents[1]
# A wheel has conf/ inside the package, and a checkout beside it.
CONF = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"

_PATH_OVERRIDE = re.compile(r"(\+{0,2}(?:out|folder))=([^'\"$].*)")


def main() -> int:
    return exit_status(_launch)


def _launch() -> int:
    statuses = []

    @hydra.main(config_path=str(CONF), config_name="config", version_base="1.3")
    def job(config: DictConfig) -> None:
        statuses.append(exit_status(lambda: _run(config)))
        if statuses[-1] == 130:
            sys.exit(130)

    sys.argv[1:] = _with_safe_paths(sys.argv[1:])
    os.environ["HYDRA_FULL_ERROR"] = "1"  # so that errors reach us, and are not printed
    try:
        job()
    except (HydraException, OmegaConfBaseException, ValueError) as error:
        if statuses:
            raise
        raise _plainly(error) from None
    return max(statuses, default=0)


def _scaled(default: Any, full: Any, *, _root_: DictConfig) -> Any:
    return full if _root_.get("scale") == "full" else default


OmegaConf.register_new_resolver("scaled", _scaled, replace=True)


def _with_safe_paths(words: list[str]) -> list[str]:
    """Hydra rejects unquoted paths with é, ~, # or &, and looks for a config beside this file."""
    safe = []
    for before, word in zip(["", *words], words, strict=False):
        if before in ("--config-path", "-cp"):
            word = str(Path(word).resolve())
        elif word.startswith("--config-path="):
            word = f"--config-path={Path(word.partition('=')[2]).resolve()}"
        elif match := _PATH_OVERRIDE.fullmatch(word):
            path = str(Path(match[2]).expanduser()).replace("'", "\\'")
            word = f"{match[1]}='{path}'"
        safe.append(word)
    return safe


def _run(config: DictConfig) -> int:
    from mindist_bench.cli.experiment import run_experiment

    try:
        resolved: Any = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    except OmegaConfBaseException as error:
        raise _plainly(error) from None
    running = HydraConfig.get()
    if running.mode == RunMode.MULTIRUN:
        resolved["out"] = running.runtime.output_dir
    return run_experiment(resolved, OmegaConf.to_yaml(resolved | _standalone_settings()))


def _standalone_settings() -> dict[str, Any]:
    """What a stored configuration needs to run by itself, into a new folder."""
    base: Any = OmegaConf.to_container(OmegaConf.load(CONF / "config.yaml"))
    quiet = [entry for entry in base["defaults"] if "hydra/" in str(entry)]
    return {key: base[key] for key in ("out", "hydra")} | {"defaults": ["_self_", *quiet]}


def _plainly(error: Exception) -> InputError:
    text = str(error).partition("Config search path")[0].strip()
    if match := re.search(r"Could not find '(\w+)/([^']*)'", text):
        options = sorted(path.stem for path in (CONF / match[1]).glob("*.yaml"))
        return unknown_choice(match[1], match[2], options)
    if match := re.match(r"Could not override '([^']+)'\.\nTo append", text):
        *parents, key = match[1].split(".")
        known = _keys_under(parents)
        if known and key not in known:
            return unknown_choice("setting", match[1], [".".join([*parents, k]) for k in known])
    return InputError(" ".join(text.split()))


def _keys_under(parents: list[str]) -> list[str]:
    """The keys of config.yaml, or of the file that a block such as family.binary comes from."""
    if len(parents) not in (0, 2):
        return []
    path = CONF / f"{'/'.join(parents) or 'config'}.yaml"
    keys = map(str, OmegaConf.load(path)) if path.is_file() else ()
    return [key for key in keys if key not in ("defaults", "hydra")]
