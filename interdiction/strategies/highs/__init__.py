"""Mixed-integer programs on HiGHS, for a strategy: it obeys the search's time limit and Ctrl-C.

HiGHS works to tolerances of about 1e-6. Give it rounded-down whole numbers where you can (`grid_step`),
leave a margin on its bound, and judge its solution by the real numbers.
"""

from interdiction.strategies.highs._process import Answer, IntegerProgram, grid_step, minimise

__all__ = ["Answer", "IntegerProgram", "grid_step", "minimise"]
