"""The board: the drawing of the plan as a component that can be dragged."""
