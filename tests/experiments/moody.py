import os

from sinrgui import Transmissions, register_solver


def register_moody():
    """A solver that by its seed works, returns nonsense, raises, or takes its process with it."""

    def moody(instance, options, monitor):
        print("a solver may print")
        if options.seed == 3:
            os._exit(7)
        if options.seed == 2:
            raise ValueError("=bad,\nmood")
        return Transmissions.of_links(instance, [0], -200.0 if options.seed == 1 else 30.0)

    register_solver("moody", moody)
