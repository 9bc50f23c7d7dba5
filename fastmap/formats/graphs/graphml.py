"""GraphML, as OSMnx, networkx and igraph write it."""

from array import array
from collections import defaultdict

import numpy as np

from fastmap._base.limits import check_limit
from fastmap._spaces.graph import Graph
from fastmap.formats.common.markup import Element, parse_xml
from fastmap.formats.common.problems import LineError, listing, quote
from fastmap.formats.common.records import Records
from fastmap.formats.common.source import Source
from fastmap.formats.common.table import is_number
from fastmap.formats.graphs.edges import EdgeCollector
from fastmap.formats.graphs.ids import integer_ids, text_ids
from fastmap.formats.graphs.names import find_name, guess_weight, is_id

_DIRECTED = {"directed": True, "true": True, "1": True}
_DIRECTED |= {"undirected": False, "false": False, "0": False}


def read(source: Source, *, weight: str | None = None, directed: bool | None = None) -> Graph:
    """Read the file's one graph; nested graphs are flattened into it."""
    found = _Collector(weight, [])
    root = parse_xml(source.text, found.consume)
    if not found.weight_keys and (undeclared := found.undeclared_keys()):
        found = _Collector(weight, undeclared)
        root = parse_xml(source.text, found.consume)
    if root.tag != "graphml":
        raise LineError(root.line, f"expected <graphml>, found <{root.tag}>")
    if len(graphs := root.all("graph")) != 1:
        raise ValueError(f"the file holds {len(graphs)} graphs; one is expected")
    found.question_weights(source)

    texts = found.merge_padded_ids()
    edges = found.edges(np.array(found.weights))
    rows = Records(edges.weights.reshape(-1, 1), np.array(found.lines, np.int64))
    declared = np.zeros(len(texts), np.bool_)
    declared[np.array(found.declared, np.int64)] = True
    known = declared[edges.tails] & declared[edges.heads]
    rows.require(known, "this edge names a node that is not declared")
    rows.weights(0)  # refuses negative ones and NaN
    if directed is None and found.lines:
        edges, directed = found.as_marked(edges)
    elif directed is None:
        directed = _is_directed(graphs[0], "edgedefault")
    ids = integer_ids(texts)
    if ids is None or len(set(ids.tolist())) < len(texts):  # "1" and "1.0" are two nodes here
        ids = text_ids(texts, source)
    tails, heads, weights = edges
    return Graph.from_edges(ids[tails], ids[heads], weights, directed=directed, nodes=ids)


class _Collector(EdgeCollector):
    """Takes nodes and edges out of the document as it is parsed."""

    def __init__(self, weight: str | None, keys: list[Element]) -> None:
        super().__init__()
        self.weight = weight
        self.keys = keys
        self.weight_keys: set[str] | None = None
        self.weight_name, self.default = "", ""
        self.declared, self.weights = array("q"), array("d")
        self.lacking = 0  # edges without the weight
        self.numeric: dict[str, bool] = {}  # while there is no weight: the keys that edges use

    def consume(self, element: Element, parent: Element) -> bool:
        if element.tag == "key" and element.attributes.get("for", "all") in ("edge", "all"):
            if self.weight_keys is not None:
                raise LineError(element.line, "a <key> must come before the graph")
            self.keys.append(element)
        if parent.tag != "graph":
            return False
        if element.tag == "node":
            self.declared.append(self._number(element, "id"))
            check_limit("nodes", len(self.index))
        elif element.tag == "edge":
            self._add_edge(element, parent)
        elif element.tag in ("hyperedge", "locator"):
            raise LineError(element.line, f"<{element.tag}> is not supported")
        return True

    def undeclared_keys(self) -> list[Element]:
        """Declarations for the keys that edges use without one."""
        known = {key.attributes.get("id") for key in self.keys}
        return [
            Element("key", {"id": name, "attr.type": "double" if numeric else "string"}, 0)
            for name, numeric in self.numeric.items()
            if name not in known
        ]

    def question_weights(self, source: Source) -> None:
        """Refuse or report edges that weigh 1 though the caller did not ask for that."""
        names = {key.attributes.get("id"): _name_of(key) for key in self.keys}
        if self.weight_keys or self.weight == "none" or not self.lines:
            if self.lacking:
                advice = "give them one, or pass weight='none' to weigh all edges 1"
                if len(found := dict.fromkeys(names.values())) > 1:
                    other = next(name for name in found if name != self.weight_name)
                    advice = f"edges have {listing(found)}: name one, as in weight={other!r}"
                source.warn(
                    f"{self.lacking:,} of {len(self.lines):,} edges have no "
                    f"{quote(self.weight_name)}, and weigh 1; {advice}"
                )
        elif self.weight is not None:
            known = listing(dict.fromkeys(names.values()))
            raise ValueError(f"edges have no {self.weight!r} attribute, only {known}")
        elif unread := [
            names[key] for key in names if self.numeric.get(key or "") and not is_id(names[key])
        ]:
            advice = f"pass weight={unread[0]!r} or another of them, or weight='none'"
            source.warn(f"every edge weighs 1, though {listing(unread)} hold numbers: {advice}")

    def merge_padded_ids(self) -> list[str]:
        """The ids, without the spaces round them unless those tell two nodes apart."""
        texts = list(self.index)
        stripped = [text.strip() for text in texts]
        declared = set(self.declared)
        if stripped == texts or len({stripped[node] for node in declared}) < len(declared):
            return texts
        self.index.clear()
        numbers = [self.index.setdefault(text, len(self.index)) for text in stripped]
        self.ends, self.declared = (
            array("q", [numbers[node] for node in nodes]) for nodes in (self.ends, self.declared)
        )
        return list(self.index)

    def _number(self, element: Element, attribute: str) -> int:
        element.required(attribute)
        return self.index[element.attributes[attribute]]

    def _add_edge(self, edge: Element, graph: Element) -> None:
        check_limit("edges", len(self.lines) + 1)
        self.ends.extend((self._number(edge, "source"), self._number(edge, "target")))
        self.lines.append(edge.line)
        if "directed" in edge.attributes:
            self.one_way.append(_is_directed(edge, "directed"))
        else:
            self.one_way.append(_is_directed(graph, "edgedefault"))
        self.weights.append(self._weight_of(edge))

    def _weight_of(self, edge: Element) -> float:
        if self.weight_keys is None:
            self.weight_keys = self._choose_weight()
        if not self.weight_keys:
            if self.weight != "none":
                self._note_numeric_keys(edge)
            return 1.0
        text = self.default
        for data in edge.all("data"):
            if data.attributes.get("key") in self.weight_keys:
                text = data.text
        self.lacking += not text
        try:
            return float(text or 1)
        except ValueError:
            cause = f"this edge's {quote(self.weight_name)} is {quote(text)}, not a number"
            raise LineError(edge.line, f"{cause}; weight= names another attribute") from None

    def _note_numeric_keys(self, edge: Element) -> None:
        for data in edge.all("data"):
            if data.text and (key := data.attributes.get("key")):
                self.numeric[key] = self.numeric.get(key, True) and is_number(data.text)

    def _choose_weight(self) -> set[str]:
        # networkx declares a name twice when some of its values are integers and some floats.
        keys = defaultdict(list)
        for key in self.keys:
            keys[_name_of(key)].append(key)
        names = list(keys)
        if self.weight is None:
            types = {name: keys[name][0].attributes.get("attr.type") for name in names}
            numeric = [name for name in names if types[name] in ("int", "long", "float", "double")]
            # Beside a road's length, OSMnx may store a travel_time derived from it.
            osmnx = "osmid" in keys and "length" in keys and "weight" not in keys
            index = names.index("length") if osmnx else guess_weight(names, numeric)
        else:
            index = None if self.weight == "none" else find_name(self.weight, names)
        if index is None:
            return set()
        self.weight_name = names[index]
        chosen = keys[self.weight_name]
        self.default = next((item.text for key in chosen for item in key.all("default")), "")
        return {key.required("id") for key in chosen}


def _name_of(key: Element) -> str:
    return key.attributes.get("attr.name") or key.required("id")


def _is_directed(element: Element, attribute: str) -> bool:
    # Gephi and networkx take a graph that does not say as undirected.
    value = element.attributes.get(attribute, "undirected").strip().lower()
    if value not in _DIRECTED:
        raise LineError(element.line, f"{attribute}={quote(value)} is not a direction")
    return _DIRECTED[value]
