"""The old path of solving/linearisation.py."""  # TEMPORARY

from ..moved import keep_old_names

keep_old_names(__name__)
