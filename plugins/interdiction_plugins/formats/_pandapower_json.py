"""Loading pandapower's JSON without running what it names.

pandapower imports the module of every object in a file, calls its class, and opens a table that is given as a
path. So it only gets a copy that holds plain tables and numbers.
"""

import json
from typing import Any

from interdiction import InputError

_SCALARS = ("version", "format_version", "sn_mva", "f_hz", "name")


def plain_net(text: str) -> Any:
    """The net in this JSON, without its controllers and other objects."""
    import pandapower

    try:
        content = json.loads(text)["_object"]
        content = json.loads(content) if isinstance(content, str) else content
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}: It is not valid JSON ({error.msg}). Save the net again."
        ) from None
    kept = {key: content[key] for key in _SCALARS if isinstance(content.get(key), str | int | float)}
    for name, entry in content.items():
        is_table = isinstance(entry, dict) and entry.get("_class") == "DataFrame"
        if is_table and name.isidentifier() and not name.startswith(("_", "res_")) and name != "controller":
            kept[name] = _plain_table(name, entry)
    net = {"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": kept}
    return pandapower.from_json_string(json.dumps(net), convert=True, ignore_version_conflicts=True)


def _plain_table(name: str, entry: dict[str, Any]) -> dict[str, object]:
    try:
        cells = json.loads(entry["_object"], object_hook=lambda each: None if _names_code(each) else each)
    except (ValueError, TypeError, KeyError):
        cells = None
    if not isinstance(cells, dict):
        raise InputError(f"Its table {name!r} is not in the file itself. Save the net again with to_json.")
    given = entry.get("dtype")
    kinds = given if isinstance(given, dict) and not _names_code(given) else {}
    return {
        "_module": "pandas.core.frame",
        "_class": "DataFrame",
        "_object": json.dumps(cells),
        "orient": "columns" if entry.get("orient") == "columns" else "split",
        "dtype": {column: kind for column, kind in kinds.items() if isinstance(kind, str)},
    }


def _names_code(entry: dict[str, object]) -> bool:
    return "_module" in entry or "_class" in entry
