"""GraphML, streamed through expat. igraph's reader refuses files that NetworkX writes, and hides gaps."""

import re
from typing import TextIO

import attrs
import numpy as np

from interdiction._reports.text import counted
from interdiction.errors import InputError
from interdiction.io._files.limits import (
    MAX_COLUMNS,
    MAX_DEPTH,
    MAX_EDGES,
    MAX_LINE,
    MAX_VERTICES,
    check_marks,
    check_size,
)
from interdiction.io._files.messages import quoted
from interdiction.io._formats.graph_builder import GraphBuilder
from interdiction.io.format import EdgeTable, Format


class GraphML(Format):
    """GraphML, as NetworkX, igraph, Gephi, yEd and the Topology Zoo write it."""

    name = "graphml"
    suffixes = (".graphml", ".graphmlz")

    def recognises(self, start: str) -> bool:
        return start.lstrip().startswith("<") and bool(re.search(r"<(?:\w+:|!DOCTYPE )?graphml\b", start))

    def parse(self, file: TextIO) -> EdgeTable:
        check_marks(file, {"<edge ": (MAX_EDGES, "edges"), "<node ": (MAX_VERTICES, "vertices")})
        return _Reader().read(file)


@attrs.define
class _Element:
    tag: str
    markup: dict[str, str]
    line_number: int
    data: dict[str, object] = attrs.Factory(dict)
    directed: bool = False
    is_group: bool = False


class _Reader:
    def __init__(self) -> None:
        from xml.parsers import expat

        self._error = expat.ExpatError
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._open
        parser.EndElementHandler = self._close
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = parser.AttlistDeclHandler = self._refuse_declaration
        self._graph = GraphBuilder()
        self._open_elements: list[_Element] = []
        self._text: list[str] = []
        self._names: dict[str, str] = {}
        self._node_defaults: dict[str, object] = {}
        self._default_direction: bool | None = None
        self._links = bytearray()
        self._groups: list[_Element] = []

    def read(self, file: TextIO) -> EdgeTable:
        try:
            fed = 0
            while block := file.read(2**20):
                self._parser.Parse(block if fed else block.lstrip(), False)
                fed += len(block)
                # expat holds an unfinished tag or comment, and we hold unfinished text.
                held = max(fed - self._parser.CurrentByteIndex - 2**20, sum(map(len, self._text)))
                check_size(held, MAX_LINE, "characters in one element")
            self._parser.Parse("", True)
        except self._error as error:
            raise InputError(
                f"line {error.lineno}: It is not well-formed XML ({str(error).partition(':')[0]}). "
                "Repair it, or get a new copy if it was cut short."
            ) from None
        if self._default_direction is None:
            raise InputError("It has no <graph> element. Give a GraphML file.")
        return self._table()

    def _table(self) -> EdgeTable:
        # A node that only groups others is no vertex.
        idle = 0
        for group in self._groups:
            if self._graph.mentions(self._required(group, "id")):
                self._add_node(group)
            else:
                idle += 1
        links = np.array(self._links, dtype=np.bool_)
        directed = not links.all() if len(links) else self._default_direction
        table = self._graph.table(directed=directed, two_way=links if directed and links.any() else None)
        notes = [f"Left out {counted(idle, 'group')} of nodes, at which no edge ends."] if idle else []
        return attrs.evolve(table, notes=[*table.notes, *notes])

    def _fault(self, message: str) -> InputError:
        return InputError(f"line {self._parser.CurrentLineNumber}: {message}")

    def _refuse_declaration(self, *_: object) -> None:
        raise self._fault(
            "It declares XML entities or defaults, which can grow without limit. Take them out."
        )

    def _characters(self, text: str) -> None:
        if self._open_elements[-1].tag in ("data", "default", "NodeLabel"):
            self._text.append(text)

    def _open(self, name: str, markup: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        above = self._open_elements
        if len(above) >= MAX_DEPTH:
            check_size(len(above) + 1, MAX_DEPTH, "levels of nesting")
        if not above and tag != "graphml":
            raise self._fault(f"It starts with {quoted(name)}, not 'graphml'. Give a GraphML file.")
        if above and tag not in ("Geometry", "NodeLabel") and self._is_foreign(name, markup):
            tag = ""
        if tag == "hyperedge":
            raise self._fault("A hyperedge is not an edge. Replace it with edges between two nodes.")
        element = _Element(tag, markup, self._parser.CurrentLineNumber)
        if tag == "graph":
            self._open_graph(element)
        elif above and above[-1].tag == "NodeLabel":
            # A label's text comes before its children.
            above[-1].data["text"] = f"{above[-1].data.get('text', '')}{''.join(self._text)}"
        above.append(element)
        self._text.clear()

    def _is_foreign(self, name: str, markup: dict[str, str]) -> bool:
        """Whether an element is another vocabulary's, whatever it is called."""
        root, parent = self._open_elements[0], self._open_elements[-1]
        if parent.tag in ("", "data"):
            return True
        prefix = name.rpartition(":")[0]
        declaration = f"xmlns:{prefix}" if prefix else "xmlns"
        space = markup.get(declaration, root.markup.get(declaration, ""))
        return bool(space) and "graphdrawing" not in space and space != root.markup.get("xmlns")

    def _open_graph(self, graph: _Element) -> None:
        above = self._open_elements
        inherited = next((outer.directed for outer in reversed(above) if outer.tag == "graph"), False)
        own = graph.markup.get("edgedefault", "").strip().lower()
        graph.directed = own == "directed" if own else inherited
        above[-1].is_group = True
        if len(above) == 1:
            if self._default_direction is not None:
                raise self._fault("A second graph starts here. Keep one graph in each file.")
            self._default_direction = graph.directed

    def _close(self, _: str) -> None:
        element = self._open_elements.pop()
        text = "".join(self._text)
        self._text.clear()
        if not self._open_elements:
            return
        tag, parent = element.tag, self._open_elements[-1]
        if tag == "data" and parent.tag in ("node", "edge"):
            key = self._required(element, "key")
            if text.strip():
                parent.data[self._names.get(key, key)] = text
        elif tag == "edge" and parent.tag == "graph":
            self._add_edge(element, parent)
        elif tag == "node" and parent.tag == "graph":
            if element.is_group:
                self._groups.append(element)
            else:
                self._add_node(element)
        elif tag == "default":
            parent.data["default"] = text
        elif tag == "key":
            self._add_key(element)
        elif tag in ("Geometry", "NodeLabel"):
            self._add_drawing(element, text)

    def _add_drawing(self, element: _Element, text: str) -> None:
        """yEd keeps a node's place and name in its drawing."""
        nodes = [above for above in self._open_elements if above.tag == "node"]
        if not nodes:
            return
        if element.tag == "Geometry":
            nodes[-1].data.setdefault("graphics", element.markup)
        elif label := f"{element.data.get('text', '')}{text}".strip():
            nodes[-1].data.setdefault("label", label)

    def _required(self, element: _Element, name: str) -> str:
        if name not in element.markup:
            raise InputError(f"line {element.line_number}: The <{element.tag}> has no {name}. Add one.")
        return element.markup[name]

    def _add_key(self, element: _Element) -> None:
        key = self._required(element, "id")
        name = self._names[key] = element.markup.get("attr.name", key)
        check_size(len(self._names), MAX_COLUMNS, "keys")
        scope = element.markup.get("for", "all")
        if "default" in element.data and scope in ("edge", "all"):
            self._graph.set_default(name, element.data["default"])
        if "default" in element.data and scope in ("node", "all"):
            self._node_defaults[name] = element.data["default"]

    def _add_node(self, element: _Element) -> None:
        node = self._required(element, "id")
        self._graph.add_node(node, self._node_defaults | element.data, f"line {element.line_number}")

    def _add_edge(self, element: _Element, graph: _Element) -> None:
        markup = element.markup
        own = markup.get("directed")
        directed = graph.directed if own is None else own.strip().lower() in ("true", "1")
        self._links.append(not directed)
        if "id" in markup:
            element.data.setdefault("id", markup["id"])
        ends = self._required(element, "source"), self._required(element, "target")
        self._graph.add_edge(*ends, element.data, element.line_number)
