"""From a file and options to a problem."""

import math
import os
import warnings
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs
import click

from interdiction import registry
from interdiction._groups.posing import removing_groups, removing_vertices
from interdiction._questions.opening import opening, problem_notes
from interdiction._reports.text import counted, flag_of, printable
from interdiction.cli._fields import (
    FROM_FILE,
    PREFIX,
    field_options,
    field_values,
    named_columns,
    named_tables,
)
from interdiction.cli._options import reading_options, taking_options
from interdiction.cli._terminal import live, say
from interdiction.errors import InputError, InterdictionWarning
from interdiction.io._read import Beside, options_of, read_network
from interdiction.io._trips import as_trips
from interdiction.network import Network, Origin
from interdiction.problem import InterdictionProblem, NetworkProblem, weight_field_of

_DEFAULT_PROBLEM = "mst"


@attrs.frozen
class Source:
    """What the command line says of the problem. Commands `pose` it once their own options are checked.

    The command has its own use for the `reserved` columns, so they are not guessed to be anything else.
    """

    file: str
    kind: type[InterdictionProblem]
    reading: Mapping[str, Any]
    fields: Mapping[str, Any]
    remove: str | None = None
    groups: str | None = None
    reserved: tuple[str, ...] = ()

    def pose(self, *, quiet: bool) -> tuple[InterdictionProblem, str]:
        """The problem, and the report's opening lines. With `quiet`, those lines go to standard error."""
        if not issubclass(self.kind, NetworkProblem):
            return self._from_own_file()
        weight_field = weight_field_of(self.kind)
        if self.reading["reverse_weight"] and weight_field:
            raise InputError(
                f"{self.kind.name} takes one {weight_field} for both directions. Leave out --reverse-weight."
            )
        if self.reading["weight"] and weight_field:
            return self._with_weights_in(weight_field).pose(quiet=quiet)
        with live(f"Reading {self.file}"):
            network = self._read(self.kind)
        given = dict(self.fields)
        if self.reading["places"] is not None:
            # The reader has made the places' column the demand.
            given.pop("demand", None)
        tables = named_tables(self.kind, self.fields)
        trips = {name: as_trips(path, network, self.reading["encoding"]) for name, path in tables.items()}
        try:
            fields = field_values(self.kind, {**given, **trips}, network)
            problem = self.kind(network=network, **fields)
        except (ValueError, TypeError) as error:
            # attrs validators put the message first, and then the field and the value.
            message = str(error.args[0] if error.args else error)
            is_placed = any(f" {os.path.basename(path)}" in message for path in self._side_files)
            raise InputError(message if is_placed else f"{self.file}: {message}") from error
        own = [f"{name} {fields[name]!r}" for name in FROM_FILE if name in fields.keys() - self.fields.keys()]
        notes = [f"The file names the {' and the '.join(own)}."] if own else []
        if self.groups is not None or self.remove == "vertices":
            problem = self._regrouped(problem)
        lines = problem_notes(problem, notes)
        text = opening(problem, lines)
        if quiet and lines:
            say(text)
        return problem, text + "\n\n"

    def _with_weights_in(self, field: str) -> "Source":
        """--weight names the problem's own field, which may be blank or infinite, unlike a weight."""
        if field in self.fields:
            raise InputError(f"--weight and {flag_of(field)} both name the {field}. Give only one.")
        fields = {**self.fields, field: self.reading["weight"]}
        return attrs.evolve(self, reading={**self.reading, "weight": None}, fields=fields)

    def _regrouped(self, problem: NetworkProblem) -> NetworkProblem:
        if self.groups is None:
            return removing_vertices(problem)
        if self.remove == "vertices":
            raise InputError(
                "--remove vertices and --groups both say what the attacker takes. Give only one."
            )
        return removing_groups(problem, self.groups, encoding=self.reading["encoding"])

    def _from_own_file(self) -> tuple[InterdictionProblem, str]:
        try:
            problem = attrs.evolve(self.kind.from_file(Path(self.file)), **self.fields)
        except OSError as error:
            raise InputError(f"{self.file}: It cannot be read ({error.strerror}). Check the path.") from error
        except InputError as error:
            raise InputError(f"{self.file}: {error}") from error
        except (ValueError, LookupError, TypeError) as error:
            # These are what a short third-party parser raises at a bad file.
            raise InputError(
                f"{self.file}: It is no instance of {self.kind.name} ({error!r}). "
                "Repair it, or choose another --problem."
            ) from error
        size = counted(len(problem.costs), problem.item_noun or "item")
        return problem, printable(f"{os.path.basename(self.file)}: {size}") + "\n\n"

    def _read(self, kind: type[NetworkProblem]) -> Network:
        reading = dict(self.reading)
        files = {name: reading.pop(name) for name in ("encoding", "format", "snapshot")}
        beside = Beside(
            demand=None if reading["places"] is None else self.fields.get("demand"),
            **{name: reading.pop(name) for name in ("vertices", "places", "facilities", "radius")},
        )
        arcs, links = reading.pop("directed"), reading.pop("undirected")
        if arcs and links:
            raise InputError("--directed and --undirected say opposite things. Give only one.")
        if reading["merge_opposite"]:
            links |= not (arcs or kind.accepts_arcs)
        else:
            arcs |= kind.accepts_arcs and kind.rows_are_arcs
        unit = reading.pop("unit_weights")
        if unit and (reading["weight"] or reading["lengths"]):
            raise InputError("--unit-weights sets the weights, as do --weight and --lengths. Give only one.")
        has_capacities = weight_field_of(kind) == "capacity" and not kind.needs_weights
        options = options_of(
            directed=False if links else (arcs or None),
            weighted=(kind.needs_weights or kind.needs_weights_with in self.fields) and not unit,
            weight_kind="capacity" if has_capacities else kind.weight_kind,
            **reading,
        )
        options = attrs.evolve(
            options,
            reserved=(*named_columns(kind, self.fields), *self.reserved),
            takes_arcs=kind.accepts_arcs,
        )
        return read_network(self.file, options, beside, **files)

    @property
    def _side_files(self) -> list[str]:
        return [*filter(None, map(self.reading.get, ("vertices", "places", "facilities")))]

    def check_output(self, path: str) -> None:
        """Refuse a file that could not be written, or should not be, before the long work."""
        if not os.path.isdir(os.path.dirname(path) or ".") or os.path.isdir(path):
            raise InputError(f"{path}: It cannot be written. Give a file in a folder that exists.")
        tables = named_tables(self.kind, self.fields).values()
        for given in filter(None, (self.file, *self._side_files, self.groups, *tables)):
            if os.path.exists(path) and os.path.exists(given) and os.path.samefile(path, given):
                raise InputError(f"{path}: That is the input, which would be lost. Give another file.")


def origin_of(problem: InterdictionProblem) -> Origin:
    """What the problem's file says, such as its budget."""
    if isinstance(problem, NetworkProblem):
        return problem.network.origin
    return Origin(budget=problem.budget if math.isfinite(problem.budget) else None)


class ProblemCommand(click.Command):
    """A command on a file and a problem, whose fields are options too. Its callback gets a `source`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        name = ctx.meta["problem"] = _problem_named_in(args)
        kind = registry.problems.get(name)
        ctx.meta["kind"] = kind
        shared = [
            click.Argument(["file"]),
            click.Option(
                ["--problem"],
                metavar="NAME",
                default=_DEFAULT_PROBLEM,
                show_default=True,
                help="See `interdiction list`.",
            ),
            *self.params,
            *([*taking_options(), *reading_options()] if issubclass(kind, NetworkProblem) else ()),
        ]
        ctx.meta["taken"] = {"--help", *(flag for parameter in shared for flag in parameter.opts)}
        ctx.meta["parameters"] = [*shared, *field_options(kind, ctx.meta["taken"])]
        try:
            given = Counter(self.make_parser(ctx).parse_args([*args])[2])
            for option, times in given.items():
                if times > 1 and isinstance(option, click.Option) and not (option.multiple or option.is_flag):
                    message = (
                        f"{option.opts[0]} was given {times} times, and only the last counts. Give it once."
                    )
                    warnings.warn(message, InterdictionWarning, stacklevel=1)
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            owners = [
                other
                for other, options in _all_fields(ctx).items()
                if any(error.option_name in o.opts for o in options)
            ]
            if owners:
                raise InputError(
                    f"{name} has no option {error.option_name}. It needs --problem {' or '.join(owners)}."
                ) from None
            raise

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        return [*ctx.meta.get("parameters", self.params), *filter(None, [self.get_help_option(ctx)])]

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        own = [each for each in self.get_params(ctx) if not str(each.name).startswith((PREFIX, "file"))]
        sections = {"Options": own} | {
            f"With --problem {name}": [*options] for name, options in _all_fields(ctx).items()
        }
        for title, options in sections.items():
            if records := [record for option in options if (record := option.get_help_record(ctx))]:
                with formatter.section(title):
                    formatter.write_dl(records)

    def invoke(self, ctx: click.Context) -> object:
        given = ctx.params
        has_network = issubclass(ctx.meta["kind"], NetworkProblem)
        reading = {str(option.name): given.pop(str(option.name), None) for option in reading_options()}
        fields = {name: given.pop(name) for name in list(given) if name.startswith(PREFIX)}
        # A field that was not given keeps the class's own default.
        chosen = {
            name.removeprefix(PREFIX): value
            for name, value in fields.items()
            if (has_network and isinstance(value, bool))
            or ctx.get_parameter_source(name) is click.core.ParameterSource.COMMANDLINE
        }
        del given["problem"]
        given["source"] = Source(
            given.pop("file"),
            ctx.meta["kind"],
            reading,
            chosen,
            given.pop("remove", None),
            given.pop("groups", None),
        )
        return super().invoke(ctx)


def _problem_named_in(args: list[str]) -> str:
    name = _DEFAULT_PROBLEM
    for argument, following in zip(args, [*args[1:], name], strict=False):
        if argument == "--problem":
            name = following
        elif argument.startswith("--problem="):
            name = argument.partition("=")[2]
    return name


def _all_fields(ctx: click.Context) -> dict[str, list[click.Option]]:
    return {
        name: field_options(kind, ctx.meta["taken"]) for name, kind in registry.problems.load_all().items()
    }
