"""The library's messages name parameters. The command's must name its flags."""

from __future__ import annotations

import re

from mocd.cli._arguments import READING

_FLAGS = {name: f"--{name}" for name in (*READING, "column", "time", "window")} | {
    "date_format": "--date-format",
    "n_clusters": "--clusters",
    "max_time": "--max-time",
    "n_threads": "--threads",
    "random_state": "--seed",
    "null_model": "--null-model",
    "feature_weight": "--feature-weight",
    "max_size": "--max-leaf",
}
_NAME = "|".join(_FLAGS)
# Names from a file stand in quotes, and are passed over.
_MENTION = re.compile(
    r"""(?<!\w)(?:'[^']*'|"[^"]*")"""
    rf"|(?P<verb>(?:[Ss]et|Raise|Lower) )?(?<![\w./-])(?P<name>{_NAME})"
    rf"(?: and (?P<other>{_NAME})\b)?"
    r"(?P<value>(?:=| to )(?:True|False|None|'[^']*')|=| must be\b)?(?:(?<==)|(?![\w]))"
)
_PYTHON_ONLY = {
    " in HPMOCD, Louvain or Graph": "",
    "HPMOCD, Louvain and metrics.modularity take it": (
        "--algorithm hpmocd and louvain take it"
    ),
    "or to None": "or to none",
    "else to None": "else to none",
    "n_samples=": "",
    "features names": "--features names",
    "DaskHPMOCD takes": "--dask takes",
    "Lower population_size": "Use --algorithm louvain",
}


def in_flags(message: str) -> str:
    for python, command in _PYTHON_ONLY.items():
        message = message.replace(python, command)
    return _MENTION.sub(_as_flag, message)


def _as_flag(found: re.Match[str]) -> str:
    verb, name, value = found["verb"] or "", found["name"], found["value"] or ""
    if not name or not (verb or value):
        return found[0]
    flag = _FLAGS[name]
    if found["other"]:
        flag += f" and {_FLAGS[found['other']]}"
    given = value.removeprefix("=").removeprefix(" to ")
    if given in ("True", "False"):
        flag = flag if given == "True" else f"--no-{name}"
        return verb.replace("set", "use").replace("Set", "Use") + flag
    return f"{verb}{flag}{'' if value in ('', ' must be') else ' '}" + (
        "none" if given == "None" else given
    )
