"""Each command's built-in example from start to finish, with its PDF."""

import tempfile

from benchmarks.measure import process

COMMANDS = ("run", "sfa", "link", "cge", "poverty", "study", "study brazil")


def main():
    base = process("-c", "import casadi, matplotlib.figure, pandas, scipy.sparse.linalg, typst")
    for command in COMMANDS:
        with tempfile.TemporaryDirectory() as folder:
            arguments = "-m", "frontier", *command.split(), "--out", folder
            # A study's second run would reuse its first.
            runs = {command: process(*arguments, repeats=1 if "study" in command else 3)}
            runs |= {"study, again": process(*arguments)} if command == "study" else {}
        for name, (seconds, memory) in runs.items():
            print(f"{name}: {seconds:.1f} s and {memory:.0f} MB; {seconds / base[0]:.1f} times importing the libraries")


if __name__ == "__main__":
    main()
