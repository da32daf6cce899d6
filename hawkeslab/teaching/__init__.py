"""Tools for teaching: the explorer, the web pages, the slides and the warm-up."""
