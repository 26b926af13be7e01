"""Whatever happens between runs, the outcome is a fresh run's and the user's edits survive."""

import random

import pytest

from tests.command import CONFIG, FLOODS, contents, hydrofreq, rows_of


class Agency:
    """A project, and the things that people and failed downloads do to it."""

    def __init__(self, folder, seed):
        self.folder, self.random, self.settings = folder, random.Random(seed), {}
        self.edits, self.made = set(), 0
        (folder / "data").mkdir()
        (folder / "config.yaml").write_text(CONFIG)
        for _ in range(4):
            self.add()

    def source(self):
        return self.random.choice(sorted((self.folder / "data").iterdir()))

    def add(self):
        self.made += 1
        floods = [round(flood * self.random.uniform(1, 2)) for flood in FLOODS]
        rows = [row.partition(",")[2] for row in rows_of("", floods)]
        (self.folder / f"data/s{self.made}.csv").write_text("\n".join(["year,flow", *rows, ""]))

    def remove(self):
        self.source().unlink()

    def truncate(self):
        path = self.source()
        path.write_text(path.read_text()[: self.random.choice([0, 40, 120])])

    def rename(self):
        path = self.source()
        path.rename(path.with_stem(path.stem + "x"))

    def edit(self):
        names = contents(self.folder / "results")
        for name in self.random.sample(sorted(names), 3):
            path = self.folder / "results" / name
            self.edits.discard(path.read_bytes())
            path.write_bytes(path.read_bytes() + b"note %d" % self.random.getrandbits(32))
            self.edits.add(path.read_bytes())

    def change_settings(self):
        self.settings["report.formats"] = "[]" if self.has_reports else "[html]"
        self.settings["analysis.confidence"] = self.random.choice([0.8, 0.9])
        self.settings["analyses"] = self.random.choice(["{}", "{}", "{floods: {}}"])

    @property
    def has_reports(self):
        return self.settings.get("report.formats") == "[html]"

    def run(self, out):
        keys = (f"--set={key}={value}" for key, value in self.settings.items())
        hydrofreq(self.folder, "run", "--out", out, *keys, status=(0, 3))
        return contents(self.folder / out, retired=True)


@pytest.mark.parametrize("seed", [1, 2])
def test_any_history_ends_as_a_fresh_run_and_loses_nothing(tmp_path, seed):
    agency = Agency(tmp_path, seed)
    agency.change_settings()
    agency.run("results")
    mishaps = [agency.add, agency.remove, agency.truncate, agency.rename, agency.change_settings]
    for _ in range(3):
        for mishap in [*agency.random.sample(mishaps, 3), agency.edit]:
            mishap()
        before = contents(tmp_path / "results", retired=True)
        after = agency.run("results")
        gone = {c for name, c in before.items() if name not in after and "report." in name}
        unretired = {c for name, c in before.items() if name.startswith("retired/")} - agency.edits
        assert agency.edits | (gone - unretired) <= set(after.values())
    assert {n: c for n, c in after.items() if not n.startswith("retired/")} == agency.run("fresh")
