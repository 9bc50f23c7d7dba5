"""XML for the Tiled and GraphML readers: with line numbers, and without entities."""

from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat

from fastmap.formats.common.problems import LineError


@dataclass(slots=True)
class Element:
    """One element. Its tag has no namespace prefix."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        """The text directly inside, stripped."""
        return "".join(self.pieces).strip()

    def all(self, *tags: str) -> list["Element"]:
        """The children with one of these tags."""
        return [child for child in self.children if child.tag in tags]

    def required(self, name: str) -> str:
        """An attribute that must be there, stripped."""
        if name not in self.attributes:
            raise LineError(self.line, f"<{self.tag}> has no {name!r} attribute")
        return self.attributes[name].strip()


def parse_xml(text: str, consume: Callable[[Element, Element], bool] | None = None) -> Element:
    """The document's root.

    `consume(element, parent)` sees each element as it closes, and returns whether to leave it out
    of the tree, so that a large document need not be held whole.
    """
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    stack = [Element("", {}, 0)]
    body = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(body))

    def start(tag: str, attributes: dict[str, str]) -> None:
        stack.append(
            Element(tag.rpartition(":")[2], attributes, skipped + parser.CurrentLineNumber)
        )

    def end(tag: str) -> None:
        element = stack.pop()
        if len(stack) == 1 or not (consume and consume(element, stack[-1])):
            stack[-1].children.append(element)

    def doctype(name: str, system: str | None, public: str | None, has_subset: bool) -> None:
        # Entities and attribute defaults can expand without bound, and neither format uses them.
        if has_subset:
            line = skipped + parser.CurrentLineNumber
            raise LineError(line, "a DOCTYPE that declares entities or defaults is not allowed")

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = lambda piece: stack[-1].pieces.append(piece)
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        if error.code == expat.errors.codes[expat.errors.XML_ERROR_NO_MEMORY]:
            raise MemoryError from None
        cause = f"the XML is malformed or cut short ({expat.ErrorString(error.code)})"
        raise LineError(skipped + error.lineno, cause) from None
    return stack[0].children[0]
