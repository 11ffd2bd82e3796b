import sys

from pmatmed.cli import main

sys.exit(main())
