import zlib

import numpy as np


def ordered_samples(parent, n, count, label):
    """Samples of a SciPy distribution, seeded by their label so that no part depends on another."""
    generator = np.random.default_rng(zlib.crc32(f"{label} {n}".encode()))
    return np.sort(parent.rvs((count, n), random_state=generator))


def table(title, header, rows):
    print(f"\n### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
