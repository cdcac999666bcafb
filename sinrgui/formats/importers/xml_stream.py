"""XML from strangers: read a piece at a time, and never with entities."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from typing import Any, NoReturn
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser
from xml.parsers import expat

from sinrgui.model import InputError, Monitor
from sinrgui.model.limits import Limit

_PIECE = 1 << 15
_ELEMENTS = Limit(6_000_000, "elements in an XML file")


def tag(element: Element) -> str:
    """The tag without its namespace."""
    return element.tag.rpartition("}")[2]


def children(element: Element, name: str) -> list[Element]:
    return element.findall(f"{{*}}{name}")


def _refuse_entity(*_: object) -> NoReturn:
    raise InputError("the XML declares entities, which are not allowed")


def _tree(pieces: Iterable[str], monitor: Monitor) -> Element:
    builder = TreeBuilder()
    top = builder.start("document", {})
    parser = XMLParser(target=builder)
    # Entities are declared before the root, so a second parser watches only that far.
    guard = expat.ParserCreate()
    guard.EntityDeclHandler = _refuse_entity
    with _explained():
        for piece in pieces:
            monitor.check()
            if not len(top):
                guard.Parse(piece)
            parser.feed(piece)
        parser.close()
    return top[0]


def visit(pieces: Iterable[bytes], start: Callable[[str, dict[str, str]], None], monitor: Monitor) -> None:
    """Call `start` with the tag and the attributes of each element, and keep nothing."""
    parser = expat.ParserCreate()
    parser.EntityDeclHandler, parser.StartElementHandler = _refuse_entity, start
    with _explained():
        for piece in pieces:
            monitor.check()
            parser.Parse(piece)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (ParseError, expat.ExpatError) as error:
        line = error.position[0] if isinstance(error, ParseError) else error.lineno
        cause = f"the XML is damaged or cut short ({expat.ErrorString(error.code)})"
        raise InputError(cause, place=f"line {line}") from None
    except (ValueError, LookupError) as error:
        raise InputError(f"the XML is damaged, or cannot be decoded ({error})") from None


def parse(text: str, limits: Mapping[str, Limit], monitor: Monitor) -> Element:
    """`limits` bounds how often some tags occur, each given as a pattern. They are counted before memory is spent."""
    for tags, limit in limits.items():
        monitor.check()
        if next(islice(re.finditer(rf"<(?:\w+:)?(?:{tags})[\s/>]", text), limit.most, None), None):
            raise InputError(f"the file goes over the limit of {limit.most:,} {limit.what}")
    _ELEMENTS.check(text.count("<") - text.count("</"))
    text = text.lstrip()
    return _tree((text[start : start + _PIECE] for start in range(0, len(text), _PIECE)), monitor)


def fields(element: Element) -> dict[str, Any]:
    """An element's attributes, and the text of each of its children."""
    return {**element.attrib, **{tag(child): (child.text or "").strip() for child in element}}
