"""The graded assignments. Each is a notebook in Markdown, and a module with its data and its keys.

Students can read these modules. So a key holds only a quantity's definition, computed slowly by
sums over all pairs and numerical integrals. No key holds a search for an estimate.
"""

from . import known_news, missing_shocks

ASSIGNMENTS = (known_news.ASSIGNMENT, missing_shocks.ASSIGNMENT)
