"""A module for each step of the lesson, whose ``scene`` gives its pictures.

The range of an axis is fixed so that it holds the curves at every position of the sliders. A
slider then moves the curves, and not the scale.
"""
