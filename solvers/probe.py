"""Print the version of an installed Python distribution, or fail if it is missing."""

import sys
from importlib import metadata

if __name__ == "__main__":
    try:
        print(metadata.version(sys.argv[1]))
    except metadata.PackageNotFoundError:
        sys.exit(1)
