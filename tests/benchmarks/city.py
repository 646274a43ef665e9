"""Reading a city's streets with their travel times, each way as a process of its own."""

import subprocess
import sys

from tests.benchmarks.tables import header, row, timed

OURS = """
import sys, interdiction
print(interdiction.read(sys.argv[1], weight="minutes").edge_count)
"""
THEIRS = """
import sys, osmnx, pyrosm
extract = pyrosm.OSM(sys.argv[1])
graph = extract.to_graph(*extract.get_network("driving", nodes=True), graph_type="networkx")
graph = osmnx.add_edge_travel_times(osmnx.add_edge_speeds(graph))
print(graph.number_of_edges())
"""


def report(extract):
    header("Reader", "Edges", "Seconds")
    for name, script in (("interdiction", OURS), ("pyrosm and OSMnx, in arcs", THEIRS)):
        command = [sys.executable, "-W", "ignore", "-c", script, extract]
        count, seconds = timed(lambda command=command: subprocess.check_output(command, timeout=600))
        row(name, int(count), f"{seconds:.1f}")
