"""The default strategy."""

from interdiction.search import Search
from interdiction.strategies._plans import SUPERMODULAR, plan_for
from interdiction.strategy import Strategy


class Auto(Strategy):
    """Runs the strategies that apply, the quick ones first, until the answer is proved."""

    name = "auto"
    exact = True

    def run(self, search: Search) -> None:
        plan = plan_for(search)
        # Branch and bound takes the starts of the problem that it runs on.
        if plan is not SUPERMODULAR:
            for start in search.problem.starts():
                search.offer(start)
        plan.run(search)
