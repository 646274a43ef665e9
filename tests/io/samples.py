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

# The same network, in formats that say more than its edges.
FIELD_SAMPLES = {
    "a.max": "c pipes\np max 3 3\nn 1 s\nn 3 t\na 1 2 3\na 2 3 4.5\na 1 3 7\n",
    "a.mtx": "%%MatrixMarket matrix coordinate real general\n% c\n3 3 4\n1 2 3\n2 2 -9\n2 3 4.5\n1 3 7\n",
    "a.net": """% tube
*Vertices 3
1 "1" 0.1 0.2 0.5
2 "2" 0.3 0.4 ic Red
*Edges :1 "bus"
1 2 3 c Blue
*Arcs
2: 2 3 4.5
*Matrix
0 0 7
0 0 0
0 0 0
""",
    "a.tntp": """<NUMBER OF NODES> 3
<FIRST THRU NODE> 2
<NUMBER OF LINKS> 3
<END OF METADATA>

~ init_node term_node capacity length free_flow_time ;
1 2 30 3 1 ;
2 3 45 4.5 1 ;
1 3 70 7 1;
""",
    "a.m": """function mpc = a
mpc.bus = [ % in kW
1 3 -2000;
2 1 5000;
3 1 1000;
];
mpc.gen = [1 0 0 0 0 1 100 1 9 0; 2 0 0 0 0 1 100 0 50 0];
mpc.branch = [
1 2 0 0 0 3 0 0 0 0 1;
1 2 0 0 0 8 0 0 0 0 0;
2 3 0 0 0 4.5 0 0 0 0 1;
];
mpc.dcline = [1 3 1 0 0 0 0 1 1 -7 7];
mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;
""",
    "a.geojson": """{"type": "FeatureCollection", "features": [
{"type": "Feature", "id": "x", "properties": {"u": 1, "v": 2, "length": 3},
 "geometry": {"type": "LineString", "coordinates": [[0, 0], [0.1234567890123456, 2], [3, 0]]}},
{"type": "Feature", "id": "y", "properties": {"u": 2, "v": 3, "length": 4.5},
 "geometry": {"type": "MultiLineString", "coordinates": [[[3, 0], [3, 1]], [[3, 1], [3, 4]]]}},
{"type": "Feature", "id": "z", "properties": {"u": 1, "v": 3, "length": 7},
 "geometry": {"type": "LineString", "coordinates": [[0, 0, 5], [3, 4, 6]]}}]}
""",
}
FIELD_SAMPLES["tips.geojson"] = FIELD_SAMPLES["a.geojson"].replace('"u"', '"p"')


def rows(network):
    return [(e.tail, e.head, e.weight, e.cost) for e in map(network.edge, range(network.edge_count))]


def notes(network):
    return " ".join(network.origin.notes)
