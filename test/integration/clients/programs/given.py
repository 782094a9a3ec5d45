"""What drivers.test.ts passes to every program."""

import re
import sys

RUNS = int(sys.argv[1])
SAMPLE, LISTING, ECHO = sys.argv[2:]
SCHEMAS = ["public", "sales"]
ORDERS = 'SELECT * FROM sales."Orders" ORDER BY id'


def with_markers(sql, marker):
    """Writes $1, $2 and so on as a driver wants them. In `marker`, \\1 is the number."""
    return re.sub(r"\$(\d+)", marker, sql)
