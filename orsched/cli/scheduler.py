"""The option that sends a batch to a Dask cluster. Use it as `with cluster(options.scheduler) as executor`."""

import argparse


def add_scheduler_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address, and send it the cases"
    )
