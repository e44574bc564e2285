"""python -m tests.benchmarks.files"""

from tests.benchmarks.timing import whole_process
from tests.support import CORPUS

if __name__ == "__main__":
    for path in sorted(CORPUS.glob("access/*db")):
        print(f"{path.name}, {path.stat().st_size / 1e6:.1f} MB:", whole_process("balance", path))
