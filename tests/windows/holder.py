"""Hold a GeoPackage open as a current QGIS does, read-only and without a lock: holder.py FILE

For each line of input, check the file through that same handle, and print what the heat of all buildings costs.
"""

import sqlite3
import sys
from pathlib import Path

if __name__ == "__main__":
    connection = sqlite3.connect(f"{Path(sys.argv[1]).as_uri()}?mode=ro&nolock=1", uri=True)
    for _ in sys.stdin:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        [(cost_eur,)] = connection.execute("SELECT sum(annual_cost_eur) FROM buildings").fetchall()
        print(cost_eur, flush=True)
