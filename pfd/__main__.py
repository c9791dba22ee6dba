import sys

from pfd.cli import main

sys.exit(main())
