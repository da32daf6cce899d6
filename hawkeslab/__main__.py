"""`python -m hawkeslab` is the `hawkeslab` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
