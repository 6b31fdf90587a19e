"""The options by which `assign` and `grade` name their exercises."""

import argparse
from pathlib import Path


def add_sheet_options(parser: argparse.ArgumentParser) -> None:
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--exercises", metavar="A,B", help="the exercises, by name")
    which.add_argument("--lecture", type=int, metavar="N", help="the exercises of this lecture")
    parser.add_argument(
        "--file", type=Path, help="a Python file with exercises of your own; alone, all of them"
    )
