"""An operator that is a linear program, in which an attack adds a charge for each unit of use."""

from __future__ import annotations

import functools
import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias, cast

import attrs
import numpy as np

from interdiction._highs.scaled import Matrix, Numbers, Rows
from interdiction._highs.warm import WarmProgram
from interdiction.arrays import FloatArray, IntArray
from interdiction.errors import StrategyError
from interdiction.limits import Limits
from interdiction.oracle import Oracle, Response

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_Rows: TypeAlias = tuple[Matrix, Numbers]


def _as_numbers(values: Numbers | float) -> FloatArray:
    return np.array(values, dtype=np.float64)


def _as_hits(pairs: tuple[Sequence[int] | IntArray, Sequence[int] | IntArray] | None) -> IntArray | None:
    return None if pairs is None else np.array(pairs, dtype=np.int64)


@attrs.frozen(eq=False)
class LinearProgram:
    """Minimise or `maximise` `objective @ x`, with `lower <= x <= upper`. A matrix may be one of scipy's.

    Attributes:
        objective: What a unit of each variable adds to the value.
        charges: For each of the first variables, how much worse a unit is once it is attacked. A charge that
            no use can make up for takes the variable away, and the least such is fastest. An infinite one
            does so too, but leaves the program without a dual to solve.
        equalities: A matrix and values, with `matrix @ x == values`.
        inequalities: A matrix and limits, with `matrix @ x <= limits`.
        hits: Edges and as many variables, such that removing the edge attacks the variable. By default,
            edge `i` attacks variable `i`.
    """

    objective: FloatArray = attrs.field(converter=_as_numbers)
    charges: FloatArray = attrs.field(kw_only=True, converter=_as_numbers)
    equalities: _Rows | None = attrs.field(default=None, kw_only=True)
    inequalities: _Rows | None = attrs.field(default=None, kw_only=True)
    lower: FloatArray = attrs.field(default=0, kw_only=True, converter=_as_numbers)
    upper: FloatArray = attrs.field(default=math.inf, kw_only=True, converter=_as_numbers)
    hits: IntArray | None = attrs.field(default=None, kw_only=True, converter=_as_hits)
    maximise: bool = attrs.field(default=False, kw_only=True)


class LinearOracle(Oracle):
    """Write `program`. The responses, their worths and the strategy `dual-program` follow from it.

    A subclass may override `respond` and `hedge` with a faster method that gives the same values.
    """

    @abstractmethod
    def program(self) -> LinearProgram:
        """The operator's program, and what an attack does to it."""

    @property
    def relative_tolerance(self) -> float:
        """HiGHS solves to about six digits."""
        return 1e-6

    def respond(self, removed: IntArray) -> Response:
        model = self._model
        attacked = model.attacked_by(removed)
        use, value = model.solve(attacked)
        return Response(value, ()) if use is None else model.response(value, use * (1 - attacked))

    def hedge(self, chances: FloatArray) -> Response | None:
        model = self._model
        if np.isinf(model.charges).any():
            return None
        attacked = np.bincount(model.variables, chances[model.edges], len(model.objective))
        use = model.use_in_time(np.minimum(attacked, 1))
        return None if use is None else model.response(model.value_of(model.objective, use), use)

    @functools.cached_property
    def _model(self) -> Model:
        return checked_model(self)


def checked_model(oracle: LinearOracle) -> Model:
    """The oracle's program, checked. Each call builds it anew."""
    with Limits.current().paused():
        import highspy  # noqa: F401
        import scipy.sparse  # noqa: F401
    return Model(oracle.program(), f"{type(oracle).__name__}.program")


class Model:
    """A checked program, turned into one that minimises, with a charge and two bounds for each variable.

    Its rows are `matrix @ x <= limits`, of which the first `equality_count` are equations.
    """

    def __init__(self, program: LinearProgram, who: str) -> None:
        from scipy.sparse import csr_array, vstack

        def require(holds: object, demand: str) -> None:
            if not holds:
                raise StrategyError(f"{who} is not a sound LinearProgram. {demand}.")

        require(isinstance(program, LinearProgram), "Return one")
        self._who = who
        self.sign = -1 if program.maximise else 1
        count = program.objective.size
        self.objective, charges = self.sign * program.objective, program.charges
        require(self.objective.ndim == 1 and np.isfinite(self.objective).all(), "Give a finite objective")
        require(charges.ndim == 1 and len(charges) <= count, "Give at most one charge for each variable")
        require(
            (charges >= 0).all(),
            "Give charges of 0 or more: each makes the value worse, whichever way that is",
        )
        self.charges = np.append(charges, np.zeros(count - len(charges)))
        for bounds in (program.lower, program.upper):
            require(bounds.shape in ((), (count,)), "Give one bound for all variables, or one for each")
        self.lower, self.upper = np.broadcast_to(program.lower, count), np.broadcast_to(program.upper, count)
        require((self.lower[self.charges > 0] >= 0).all(), "Keep a variable with a charge at 0 or more")
        hits = np.tile(np.arange(len(charges)), (2, 1)) if program.hits is None else program.hits
        require(hits.ndim == 2 and (hits >= 0).all() and (hits[1] < count).all(), "Give hits that exist")
        hits = np.unique(hits[:, self.charges[hits[1]] > 0], axis=1)
        self.edges, self.variables = hits[0], hits[1]

        def rows_of(rows: _Rows | None, name: str) -> tuple[csr_array[np.float64], FloatArray]:
            if rows is None or not len(rows[1]):
                return csr_array((0, count)), np.zeros(0)
            matrix, values = csr_array(rows[0], dtype=np.float64), _as_numbers(rows[1])  # type: ignore[arg-type]
            require(
                tuple[int, ...](matrix.shape) == (len(values), count),
                f"Give {name} a column for each variable, and a number for each row",
            )
            require(np.isfinite(matrix.data).all() and np.isfinite(values).all(), f"Give finite {name}")
            return cast("csr_array[np.float64]", matrix), values

        equal, values = rows_of(program.equalities, "equalities")
        at_most, limits = rows_of(program.inequalities, "inequalities")
        rows, self.equality_count = Rows.of(vstack([equal, at_most]), count, who), len(values)
        self.matrix: csr_array[np.float64] = csr_array(
            (rows.entries, rows.columns, rows.starts), (len(rows.times), count)
        )
        self.limits = np.append(values, limits) * rows.times

    def attacked_by(self, removed: Sequence[int] | IntArray) -> FloatArray:
        """1 for each variable that one of these edges hits, and otherwise 0."""
        attacked = np.zeros(len(self.objective))
        attacked[self.variables[np.isin(self.edges, removed)]] = 1
        return attacked

    def solve(self, attacked: FloatArray) -> tuple[FloatArray | None, float]:
        """The best use of the variables when each bears this share of its charge, and the value."""
        barred = np.isinf(self.charges) & (attacked > 0)
        objective = self.objective + np.where(np.isinf(self.charges), 0, self.charges) * attacked
        if (self.lower[barred] > 0).any():
            return None, self.sign * math.inf
        upper = np.where(barred, 0, self.upper) if barred.any() else None
        found = self._program.solve(objective=objective, upper=upper)
        # Charges alone cannot make a program infeasible, so HiGHS must not say so of one that it has solved.
        if found.status == "infeasible" and (barred.any() or self._program.solve().status == "infeasible"):
            return None, self.sign * math.inf
        if found.status != "optimal":
            sizes = np.abs(objective[objective != 0])
            span = f"{sizes.min(initial=math.inf):g} to {sizes.max(initial=0):g}"
            cause = (
                "is unbounded"
                if found.status == "unbounded"
                else f"defeats HiGHS, with an objective from {span}"
            )
            raise StrategyError(
                f"{self._who} {cause}. Check its rows, its bounds, its charges and its units."
            )
        return found.values, self.value_of(objective, found.values)

    def use_in_time(self, attacked: FloatArray) -> FloatArray | None:
        """The best use under finite charges, unless the limits expire first."""
        limits = Limits.current()
        found = self._program.solve(
            objective=self.objective + self.charges * attacked, seconds=limits.seconds_left
        )
        if found.status == "optimal":
            return found.values
        return None if limits.expired else self.solve(attacked)[0]

    @functools.cached_property
    def _program(self) -> WarmProgram:
        is_equation = np.arange(len(self.limits)) < self.equality_count
        return WarmProgram(
            self.objective,
            self.matrix,
            lower=self.lower,
            upper=self.upper,
            row_lower=np.where(is_equation, self.limits, -math.inf),
            row_upper=self.limits,
            charges=self.charges,
            name=self._who,
        )

    def value_of(self, objective: FloatArray, use: FloatArray) -> float:
        # The last digits are the solver's noise, unless they are those of a whole number.
        value = self.sign * math.fsum((objective * use)[use != 0].tolist())
        return (value if value.is_integer() else float(f"{value:.14g}")) + 0.0

    def response(self, value: float, use: FloatArray) -> Response:
        used = use[self.variables] > 0
        edges, places = np.unique(self.edges[used], return_inverse=True)
        worths = self.charges[self.variables[used]] * use[self.variables[used]]
        return Response(value, edges, worths=np.bincount(places, worths, len(edges)))
