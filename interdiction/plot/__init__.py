"""Pictures of results. Drawing needs matplotlib, which is the extra `plot`.

Each `draw_` function draws on the axes `ax`, or on a new pyplot figure, and returns the axes. `write_page`
makes a map that zooms, and needs plotly, which is the extra `page`.
"""

from interdiction.plot._front import draw_front
from interdiction.plot._network import draw_hardening, draw_network
from interdiction.plot._page import write_page
from interdiction.plot._ranking import draw_ranking
from interdiction.plot._sweep import draw_defences, draw_sweep

__all__ = [
    "draw_defences",
    "draw_front",
    "draw_hardening",
    "draw_network",
    "draw_ranking",
    "draw_sweep",
    "write_page",
]
