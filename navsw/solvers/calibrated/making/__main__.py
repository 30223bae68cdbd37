"""Only starts the command. A worker that is not forked could not import functions from this module."""

from navsw.solvers.calibrated.making.command import main

if __name__ == "__main__":
    main()
