"""The site solver computes the risks of a whole site, with proved bounds.

A site's graph is too large for the general search, but it separates. The risk at a point is a sum over the sources,
each source depends on few inputs, and its harm depends only on the distance and the bearing. The formulas are the same
graphs as everywhere else.

docs/site-solver.md describes the method, and the axes that the docstrings here name in brackets, such as (end, box).
"""
