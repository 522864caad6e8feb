"""``python -m mocd`` is the ``mocd`` command."""

from mocd.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
