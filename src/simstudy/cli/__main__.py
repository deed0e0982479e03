"""``python -m simstudy.cli`` is the ``simstudy`` command."""

from simstudy.cli import main

main()
