"""python -m tests.benchmarks.balance"""

import tempfile
from pathlib import Path

import ecobox
from tests.benchmarks.timing import median_seconds, rpath_seconds, whole_process
from tests.support import CORPUS, random_web, with_blanks


def bering_sea():
    folder = CORPUS / "rpath" / "eastern_bering_sea" / "model"
    model = ecobox.load(folder)
    files = [next(folder.glob(pattern)).as_posix() for pattern in ("*base.csv", "*diet.csv")]
    rpath = rpath_seconds("p <- read.rpath.params('{}', '{}')".format(*files), "rpath(p)", 100)
    print(f"Bering Sea, Rpath: {f'{1000 * rpath:.1f} ms' if rpath else 'not installed'}")
    for what, action in (
        ("balance", lambda: ecobox.balance(model)),
        ("balance and groups table", lambda: ecobox.balance(model).groups),
    ):
        seconds = median_seconds(action, 500)
        ratio = f", {rpath / seconds:.0f} times faster" if rpath else ""
        print(f"Bering Sea, {what}: {1000 * seconds:.2f} ms{ratio}")
    print("Bering Sea, ecobox balance:", whole_process("balance", folder))


def large_webs(folder):
    for size in (1000, 2000):
        model = random_web(0, size, prey_each=20)
        living = list(model.groups)[:-2]
        blanks = {name: {"biomass" if i % 2 else "ee": None} for i, name in enumerate(living)}
        path = folder / f"{size}.toml"
        ecobox.save(with_blanks(model, blanks), path)
        print(f"{size} groups, ecobox balance:", whole_process("balance", path))
    print(
        "1000 groups, ecobox run:",
        whole_process("run", folder / "1000.toml", "-o", folder, repeats=1),
    )
    path.write_text(path.read_text() + "\n[groups.One-more]\n")
    print("2001 groups, refusal:", whole_process("balance", path))


if __name__ == "__main__":
    if CORPUS.is_dir():
        bering_sea()
    with tempfile.TemporaryDirectory() as scratch:
        large_webs(Path(scratch))
