import sys

from helmdg_ngs.cli import main

if __name__ == "__main__":
    sys.exit(main())
