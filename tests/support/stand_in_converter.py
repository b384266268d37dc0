"""Stands in for a converter, for the simulated originals of `tests.support.vendor_files`: BEHAVIOUR INPUT OUTPUT."""

import os
import subprocess
import sys
import time
import zipfile
from collections import Counter
from pathlib import Path


def samples_in(source):
    """Each with the name that msconvert would give it."""
    if source.suffix == ".wiff":
        with zipfile.ZipFile(f"{source}.scan") as scans:
            seen = Counter()
            for member in scans.namelist():
                name = member.partition(":")[2]
                seen[name] += 1
                name += f" ({seen[name]})" if seen[name] > 1 else ""
                yield name if source.stem in name else f"{source.stem}-{name}", scans.read(member)
    else:
        yield "run", (source / "AcqData" / "MSScan.bin" if source.is_dir() else source).read_bytes()[::-1]


def main(behaviour, source, output):
    if behaviour == "hang":
        child = subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(600)"])
        print("Opening the file", file=sys.stderr, flush=True)
        Path(os.environ["STAND_IN_PIDS"]).write_text(f"{os.getpid()} {child.pid}")
        time.sleep(600)
    for number, (name, content) in enumerate(() if behaviour == "nothing" else samples_in(source), 1):
        if behaviour == f"skip{number}":
            print(f"[Reader_ABI::read] Error opening run {number} in {source.name}", file=sys.stderr)
            continue
        path = output / f"{name}.mzML"
        path.write_bytes(content[:-200] if behaviour == "cut" else content)
        os.utime(path, (number, number))
        print(f"writing output file: {path}")
    if behaviour == "fail":
        sys.exit(f"Corrupt index in {source}")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
