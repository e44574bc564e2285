from .drawing import assign_css_classes as assign_css_classes
from .picture import Diagram as Diagram, diagram as diagram
