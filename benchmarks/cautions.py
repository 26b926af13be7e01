"""Count the stations of an edition that carry each kind of caution or critical warning.

python benchmarks/cautions.py RESULTS...
"""

import sys
from collections import Counter

import hydrofreq


def count(folder):
    edition = hydrofreq.load(folder)
    fitted = edition.stations.query("status == 'ok'")["station"]
    found = [{w.code for w in edition[s].warnings if w.severity != "note"} for s in fitted]
    natural = [codes for codes in found if "regulated" not in codes]
    print(f"{folder}: {sum(map(bool, found))} of {len(found)} stations")
    print(f"  unregulated: {sum(map(bool, natural))} of {len(natural)}")
    kinds, unregulated = (Counter(c for codes in part for c in codes) for part in (found, natural))
    for code, stations in kinds.most_common():
        print(f"  {code}: {stations} ({unregulated[code]} unregulated)")


if __name__ == "__main__":
    for folder in sys.argv[1:]:
        count(folder)
