"""The box diagram: choose the flows, size the boxes, place them, and have Graphviz draw it."""
