"""Scoring a suite of old programs against the results that were printed with them.

`suite` says what a suite is, and runs it. `figures` compares a run with a print, and `report` shows the scores. To
score another collection, write a module like `numal` that returns a `Suite`, and a command like score_numal.py.
"""
