"""XML from strangers: read a piece at a time, and never with entities."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NoReturn
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser
from xml.parsers import expat

from sinrgui.model import InputError, Monitor

PIECE = 1 << 15


def tag(element: Element) -> str:
    """The tag without its namespace."""
    return element.tag.rpartition("}")[2]


def children(element: Element, name: str) -> list[Element]:
    return element.findall(f"{{*}}{name}")


def _refuse_entity(*_: object) -> NoReturn:
    raise InputError("the XML declares entities, which are not allowed")


def growing(pieces: Iterable[str] | Iterable[bytes], monitor: Monitor) -> Iterator[Element]:
    """The root, again after each piece, so that the caller can take finished elements out as the tree grows."""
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
            if len(top):
                yield top[0]
        parser.close()
    yield top[0]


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


def parse(text: str, monitor: Monitor) -> Element:
    text = text.lstrip()
    *_, root = growing((text[start : start + PIECE] for start in range(0, len(text), PIECE)), monitor)
    return root
