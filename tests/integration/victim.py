"""``python -m tests.integration.victim STATEMENT N SIGNAL ARGS...`` runs pfd in small batches, and
sends itself the signal just before the Nth use of that Cypher statement."""

import os
import signal
import sys

from pfd.cli import main
from pfd.store import batches, catalog, database

statement, nth, signal_name, *args = sys.argv[1:]
uses, cypher = [], catalog.Network.cypher


def counting(network, name, **names):
    uses.append(name)
    if name == statement and uses.count(name) == int(nth):
        os.kill(os.getpid(), signal.Signals[signal_name])
    return cypher(network, name, **names)


batches.BATCH = database.BATCH = 20
catalog.Network.cypher = counting
sys.exit(main(args))
