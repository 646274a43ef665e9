"""Each line with a comment must give that error, and no other line any."""

from interdiction import Network, NetworkProblem, Oracle, Response, Search, Strategy, register, solve
from interdiction.arrays import IntArray
from interdiction_plugins.mst import MSTInterdiction


class BareValue(Oracle):
    def respond(self, removed: IntArray) -> float:  # error: override
        return 0.0


class WantsASet(Oracle):
    def respond(self, removed: set[int]) -> Response:  # error: override
        return Response(0)


class ReturnsItsAnswer(Strategy):
    def run(self, search: Search) -> IntArray:  # error: override
        return search.best


class NoOracle(NetworkProblem):
    lowers_value = "yes"  # error: assignment


network = Network.from_edges([("a", "b")])
NoOracle(network)  # error: abstract
register(BareValue)  # error: type-var
MSTInterdiction(network, budget="ten")  # error: arg-type
MSTInterdiction(network, penalti=3)  # error: call-arg
solve(MSTInterdiction(network)).value = 3  # error: misc
