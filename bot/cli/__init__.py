"""The `bondvote` command."""

import gc

# Starting up and reading a register make many objects and little garbage. Here it covers the imports too.
gc.set_threshold(200_000)
