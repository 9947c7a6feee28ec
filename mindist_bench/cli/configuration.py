"""The configuration as Hydra sees it: its folder, its resolvers, and the form that a run stores."""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import fill
from typing import Any

from hydra.core.config_store import ConfigStore
from omegaconf import DictConfig, OmegaConf

from mindist_bench.cli.overrides import flag_value, without_interpolation
from mindist_bench.problem.errors import InputError

_PACKAGE = Path(__file__).parents[1]
# A wheel has conf/ inside the package, and a checkout beside it.
CONF = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"

GROUPS = ("family", "solver", "executor")
_STORED = "stored"


def _scaled(default: Any, full: Any, *, _root_: DictConfig) -> Any:
    value = full if _root_.get("scale") == "full" else default
    # `--resolve` writes the value into the configuration, which takes no plain list.
    return OmegaConf.create(value) if isinstance(value, list | dict) else value


def describe_experiments() -> dict[str, str]:
    """Read the comment that opens each experiment's file, by the experiment's name."""
    comments = {}
    for path in sorted(CONF.glob("experiment/*.yaml")):
        opening = path.read_text(encoding="utf-8").partition("defaults:")[0]
        comments[path.stem] = " ".join(re.findall(r"(?m)^# (?!@)(.*)", opening))
    return comments


def _experiments() -> str:
    """List the experiments for the help, each with the first sentence of its comment."""
    lines = []
    for name, comment in describe_experiments().items():
        sentence = re.split(r"(?<=\.) ", comment)[0]
        lines.append(fill(f"  {name:<17}{sentence}", 100, subsequent_indent=" " * 19))
    return "\n".join(lines).replace("$", "$$")  # Hydra treats the help as a string.Template.


OmegaConf.register_new_resolver("scaled", _scaled, replace=True)
OmegaConf.register_new_resolver("experiments", _experiments, replace=True)


def stored_form(resolved: dict[str, Any]) -> str:
    """Write the text of a run's config.yaml. It lacks `redo`, so that a repeat discards nothing."""
    from mindist_bench.bench.design.stored_config import map_texts

    settings = {key: value for key, value in resolved.items() if key != "redo"}
    return OmegaConf.to_yaml(map_texts(settings, without_interpolation) | standalone_settings())


@contextmanager
def shipped_configuration(flags: list[str]) -> Iterator[Path]:
    """Yield the folder of our configuration, less the files that `--config-dir` has too.

    Hydra would take ours, so a release that adds a solver would replace a user's of that name.
    """
    own = flag_value(flags, "--config-dir", "-cd")
    names = [file.relative_to(CONF) for file in CONF.glob("*/*.yaml")]
    if not (replaced := [name for name in names if own and Path(own, name).is_file()]):
        yield CONF
        return
    with TemporaryDirectory() as scratch:
        shutil.copytree(CONF, scratch, copy_function=shutil.copyfile, dirs_exist_ok=True)
        for name in replaced:
            Path(scratch, name).parent.chmod(0o700)  # An installed folder may be read-only.
            Path(scratch, name).unlink()
        yield Path(scratch)


def standalone_settings() -> dict[str, Any]:
    """Return the settings that a stored configuration needs to run by itself, into a new folder."""
    base = _shipped_settings()
    quiet = [entry for entry in base["defaults"] if "hydra/" in str(entry)]
    del base["hydra"]["help"]
    return {key: base[key] for key in ("out", "hydra")} | {"defaults": ["_self_", *quiet]}


def _shipped_settings() -> Any:
    return OmegaConf.to_container(OmegaConf.load(CONF / "config.yaml"))


def flags_for_stored_run(flags: list[str]) -> list[str]:
    """Return the flags that offer a stored configuration to Hydra, with its groups restored.

    The stored file has no groups, so `executor=local` would replace a whole block by a word.
    """
    path = flag_value(flags, "--config-path", "-cp")
    if path is None or flag_value(flags, "--config-name", "-cn") not in (None, "config"):
        return []
    try:
        config: Any = OmegaConf.to_container(OmegaConf.load(Path(path, "config.yaml")))
    except FileNotFoundError:  # Hydra says so
        return []
    except Exception as error:  # from the disk, the YAML parser or OmegaConf
        cause = " ".join(str(error).split())
        raise InputError(f"{Path(path, 'config.yaml')}: cannot read the file: {cause}") from None
    if not _is_standalone(config):
        return []
    from mindist_bench.bench.design.stored_config import prepare_repeat
    from mindist_bench.bench.results.store import RunFolder

    prepare_repeat(config, RunFolder(Path(path)), without_interpolation)
    store = ConfigStore.instance()
    for group in GROUPS:
        store.store(_STORED, config.pop(group), group=group)
    config["defaults"][1:1] = [{group: _STORED} for group in GROUPS]
    config["hydra"]["searchpath"] = [without_interpolation(f"file://{CONF}")]
    config["hydra"]["help"] = _shipped_settings()["hydra"]["help"]
    store.store(_STORED, config)
    return ["--config-name", _STORED]


def _is_standalone(config: Any) -> bool:
    """Tell whether a configuration has the form that a run stores, rather than a user's groups."""
    return (
        isinstance(config, dict)
        and config.get("defaults") == standalone_settings()["defaults"]
        and all(isinstance(config.get(key), dict) for key in (*GROUPS, "hydra"))
    )
