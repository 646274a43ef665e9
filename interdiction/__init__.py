"""Network interdiction: which edges, within this budget, hurt this network most?"""

from interdiction.errors import InputError, InterdictionError
from interdiction.network import Network

__all__ = ["InputError", "InterdictionError", "Network"]
