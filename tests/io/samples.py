"""One small network in every format."""

EDGES = [("1", "2", 3, 1), ("2", "3", 4.5, 1), ("1", "3", 7, 1)]

SAMPLES = {
    "a.csv": 'id,from,to,length\ne1,"1",2,3\ne2,2,3,4.5\ne3,1,3,7\n',
    "a.edgelist": "1 2 {'weight': 3}\n2 3 {'weight': np.float64(4.5)}\n1 3 {'weight': 7}\n",
    "a.gr": "c roads\np sp 3 3\na 1 2 3\na 2 3 4.5\na 1 3 7\n",
    "a.gml": """Creator "us"
graph [
  node [ id 0 label "1" graphics [ x 0 y 0 ] ]  # a comment
  node [ id 1 label "2" ]
  node [ id 2 label "3" ]
  edge [ source 0 target 1 weight 3 ]
  edge [ source 1 target 2 weight 4.5 ]
  edge [ source 0 target 2 weight 7 ]
]
""",
    "a.graphml": """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="w" for="edge" attr.name="weight" attr.type="double"><default>7</default></key>
  <graph edgedefault="undirected">
    <node id="1"/><node id="2"/>
    <edge source="1" target="2"><data key="w">3</data></edge>
    <edge source="2" target="3"><data key="w">4.5</data></edge>
    <edge source="1" target="3"/>
    <node id="3"/>
  </graph>
</graphml>
""",
    "a.json": """{"directed": false, "nodes": [{"id": 1, "pos": [0, 0]}, {"id": 2}, {"id": 3}], "links": [
{"source": 1, "target": 2, "dist": 3}, {"source": 2, "target": 3, "dist": 4.5},
{"source": 1, "target": 3, "dist": 7}]}
""",
    "a.msti": "n_edges 3\ncap 2\nproblem_type msti\nn_verts 4\nedge 1 2 3 1\nedge 2 3 4.5 1\nedge 1 3 7 1\n",
    "a.tsp": """TYPE: TSP
DIMENSION: 3
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: UPPER_ROW
EDGE_WEIGHT_SECTION
3 7
4.5
EOF
""",
}


def rows(network):
    return [(e.tail, e.head, e.weight, e.cost) for e in map(network.edge, range(network.edge_count))]


def notes(network):
    return " ".join(network.origin.notes)
