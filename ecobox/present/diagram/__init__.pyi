from .drawing import css_classes as css_classes
from .picture import Diagram as Diagram, diagram as diagram
