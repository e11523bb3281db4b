"""`python -m orsched`."""

import sys

from orsched.cli import main

if __name__ == "__main__":
    sys.exit(main())
