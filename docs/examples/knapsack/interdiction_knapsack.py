"""Knapsack interdiction: take items away so that the best packing of the rest earns as little as possible."""

from pathlib import Path
from typing import Self

import attrs
import numpy as np

from interdiction import InterdictionProblem, Oracle, Response
from interdiction.arrays import FloatArray, IntArray


@attrs.frozen(eq=False)
class KnapsackInterdiction(InterdictionProblem):
    """Make the best packing of a knapsack earn as little as possible."""

    name = "knapsack"
    item_noun = "item"
    lowers_value = True

    sizes: IntArray
    removal_costs: IntArray
    profits: IntArray
    capacity: int

    @classmethod
    def from_file(cls, path: Path) -> Self:
        lines = path.read_text().splitlines()[:6]
        (count,), (capacity,), (budget,), *rows = ([int(word) for word in line.split()] for line in lines)
        sizes, costs, profits = np.array(rows).reshape(3, count)
        return cls(sizes, costs, profits, capacity, budget=budget)

    @property
    def costs(self) -> FloatArray:
        return self.removal_costs.astype(np.float64)

    @property
    def item_names(self) -> list[str]:
        return [f"item-{number + 1}" for number in range(len(self.sizes))]

    def oracle(self) -> Oracle:
        return Packer(self)


@attrs.frozen
class Packer(Oracle):
    """The operator, who packs by a dynamic programme over the room that is used."""

    problem: KnapsackInterdiction
    resolution = 1.0

    def respond(self, removed: IntArray) -> Response:
        sizes, profits, room = self.problem.sizes.tolist(), self.problem.profits, self.problem.capacity
        items = [item for item in np.delete(np.arange(len(sizes)), removed).tolist() if sizes[item] <= room]
        best, packed = np.zeros((len(items) + 1, room + 1), dtype=np.int64), []
        for item, before, after in zip(items, best, best[1:], strict=False):
            size = sizes[item]
            after[:size] = before[:size]
            np.maximum(before[size:], before[: room + 1 - size] + profits[item], out=after[size:])
        for row, item in reversed(list(enumerate(items))):
            if best[row + 1, room] > best[row, room]:
                packed.append(item)
                room -= sizes[item]
        return Response(best[-1, -1], packed, worths=profits[packed])
