"""HiGHS, for a plugin: linear programs that stay warm, and integer programs that obey the limits and Ctrl-C.

HiGHS works to tolerances of about 1e-6. Give it rounded-down whole numbers where you can (`grid_step`),
leave a margin on its bound, and judge its solution by the real numbers.
"""

from interdiction._highs.warm import Solution, WarmProgram
from interdiction.strategies.highs._process import Answer, IntegerProgram, grid_step, minimise

__all__ = ["Answer", "IntegerProgram", "Solution", "WarmProgram", "grid_step", "minimise"]
