"""The one set of equations that flow mode and a simulation solve, and the Newton methods for it.

``numbering`` gives each unknown and equation its place, ``equations`` evaluates them, ``slopes``,
``linear`` and ``matrices`` make Newton's step, and ``newton`` iterates. ``closing`` iterates around a whole
calculation.
"""
