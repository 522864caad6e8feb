"""One small graph, a path with the weights 2 and 3, in every text format."""

PATH = [[0, 2, 0], [2, 0, 3], [0, 3, 0]]
GEXF = """<gexf xmlns="http://www.gexf.net/{}"><graph><nodes>
<node id="0" label="a"/><node id="1" label="b"/><node id="2" label="c"/></nodes><edges>
<edge source="0" target="1" weight="2"/><edge source="1" target="2" weight="3.0"/>
</edges></graph></gexf>"""
SAMPLES = {
    "single percent": "%MatrixMarket matrix coordinate real symmetric\n"
    "3 3 2\n2 1 2\n3 2 3\n",
    "general": "%%MatrixMarket matrix coordinate integer general\n% c\n3 3 4\n"
    "2 1 2\n1 2 2\n3 2 3\n2 3 3\n",
    "array": "%%MatrixMarket matrix array real symmetric\n3 3\n0\n2\n0\n0\n3\n0\n",
    "metis": "% c\n3 2 1\n2 2\n1 2 3 3\n2 3\n",
    "metis node weights": "3 2 11 2\n7 7 2 2\n8 8 1 2 3 3\n9 9 2 3\n",
    "gml": 'Creator "x"\ngraph [ node [ id 5 graphics [ x 1 ] ] node [ id 6 ] '
    "node [ id 7 ]\n"
    "edge [ source 5 target 6 value 1 ] edge [ source 6 target 5 ]\n"
    "edge [ source 6 target 7 value 3 ] ]",
    "graphml": '<graphml><key id="d" for="edge" attr.name="Weight">'
    "<default>2</default></key>"
    '<graph><node id="a"/><node id="b"/><node id="c"/><edge source="a" target="b"/>\n'
    '<edge source="b" target="c"><data key="d">3</data></edge></graph></graphml>',
    "pajek bare": "*Vertices 3\n*Arcs\n1 2 2\n*Edges\n2 3 3 c Blue\n",
    "pajek lists": '*Network x\n*vertices 3\n1 "a a"\n*Arcslist\n1 2 2\n'
    "*Edgeslist\n2 3 3 3\n",
    "pajek matrix": "*Vertices 3\n*Matrix\n0 2 0\n2 0 3\n0 3 0\n"
    "*Partition p\n*Vertices 3\n1\n",
    "edges": "Source;Target;Weight\na;b;2,0\nb;c;3\n",
    "R table": '"from" "to" "n"\n"1" "a" "b" 2\n"2" "b" "c" 3\n',
    "marked table": "#gene1\tgene2\tscore\n#a\tb\t2\n# note\nb\tc\t3\n",
    "konect": "% sym positive\n% 5 3 3\n1 2\n1 2 1 1100000000\n2 3 3\n",
    "metis multigraph": "3 10 100\n2 2\n1 1 3 3 3\n2 2 2\n",
    "metis comments": "3 2 001\n" + " % c\n" * 20 + "2 2\n1 2 3 3\n2 3" + "\n" * 20,
    "pajek project": "*Partition p\n*Vertices 3\n1\n1\n2\n*Network n\n*Vertices 3\n"
    "*Edges\n1 2 2\n2 3 3\n*Vector v\n*Vertices 3\n1\n2\n3\n",
    "xgmml": '<?xml version="1.0"?>\n<graph directed="0"><node id="1" label="a"/>'
    '<node id="2" label="b"/><node id="3" label="c"/>\n'
    '<edge source="1" target="2" weight="2"><graphics w="9"/></edge>'
    '<edge source="2" target="3"><att name="weight" value="3"/></edge></graph>',
    "gdf": "nodedef>name VARCHAR,label VARCHAR\n1,'a, a'\n2,\"b\"\n"
    "edgedef>node1 VARCHAR,node2 VARCHAR,weight DOUBLE default 2\n1,2,\n2,3,3\n",
    "d3": '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links": [\n'
    '{"source": 0, "target": 1, "value": 2}, {"source": 1, "target": 2, "value": 3}]}',
    "cytoscape": '{"elements": [{"data": {"id": "a"}}, {"data": {"id": "b"}}, '
    '{"data": {"id": "c"}},\n{"data": {"source": "a", "target": "b", "weight": 2}},'
    '{"data": {"source": "b", "target": "c", "weight": 3}}]}',
    "json rows": '[["a", "b", 2], {"from": "b", "to": "c", "weight": 3}]',
    "dot": '/* c */ strict graph "g" { rankdir=LR; edge [weight=2]\n'
    'a:n -- "b" + "" // c\nsubgraph s { edge [weight=9] b -- {c} [label=<<b>x</b>>] }\n'
    "c -- b [weight=3]; }",
    "dl matrix": "DL N=3\nLABELS:\na,b,c\nDATA:\n0 2 0 2 0\n3 0 3 0\n",
    "dl half": "dl n 3 format=lowerhalf diagonal absent\ndata:\n2\n0 3\n",
    "dl edges": 'dl n=3\nformat=el1\nlabels embedded:\ndata:\na b 2\nb "c c" 3\n',
    "dl nodes": "dl n=3 format=nodelist1b\ndata:\n2 2 2\n3 3 3 3\n0\n",
    ".sif": "a pp b\na pd b\nb pp c c c\n",
    ".adjlist": "# made today\na b b\nb c c c\nc\n",
    "table": ",a,b,c\na,0,2,0\nb,2,0,3\nc,0,3,0\n",
} | {
    version: GEXF.format(version) for version in ("1.0", "1.1draft", "1.2draft", "1.3")
}


def file_name(sample):
    """Only the formats that have no mark of their own get a suffix."""
    return f"network{sample}" if sample.startswith(".") else "network"
