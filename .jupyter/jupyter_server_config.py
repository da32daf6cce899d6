"""JupyterLab lists each lesson once. Its source, the `.py` file beside it, is for maintainers."""

c = get_config()  # noqa: F821 (Jupyter provides this function)
c.ContentsManager.hide_globs.append("[0-9][0-9]_*.py")
