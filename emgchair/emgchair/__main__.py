import sys

from emgchair.cli import main

sys.exit(main())
