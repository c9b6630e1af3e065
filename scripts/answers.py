"""Put a board's answers into the package, for `factorcount challenge`."""

import sys
from pathlib import Path

from factorcount_experiments.analysis.run import Run
from factorcount_experiments.store.answers import write_answers

if __name__ == "__main__":
    run = Run(Path(sys.argv[1]))
    run.require_replications()
    write_answers(str(run.settings.experiment), run.record, run.replications())
