"""Measures how time and memory grow with points, faces, file size, jobs and threads, as ratios in one run.

usage: scale.py BINARY MODEL.stp     (a release build; Linux, for the peak memory)
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

SAMPLES = Path(__file__).resolve().parent.parent / "samples"
sys.path.insert(0, str(SAMPLES / "generator"))

from part21 import File  # noqa: E402
from pmi import MMC, Pmi  # noqa: E402
from solid import Side, Solid, hole  # noqa: E402

MB = 1e6
REPORTS = ("--write", "qif,json")


@dataclass
class Cost:
    seconds: float
    bytes: int


def cost(*command: object, runs: int = 3) -> Cost:
    """The median time of a command, and the peak memory of its largest process."""
    times, peak = [], 0
    for _ in range(runs):
        start = time.perf_counter()
        child = subprocess.Popen(
            list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(child.pid, 0)
        times.append(time.perf_counter() - start)
        peak = max(peak, usage.ru_maxrss * 1024)
        if os.waitstatus_to_exitcode(status) not in (0, 1, 3):
            raise SystemExit(f"could not run: {command}")
    return Cost(statistics.median(times), peak)


def row(work: str, base: Cost, other: Cost, remark: str = "") -> None:
    ratio = other.seconds / base.seconds
    print(f"| {work} | {other.seconds:.2f} s / {base.seconds:.2f} s = {ratio:.2f} | {remark} |", flush=True)


def plate(holes: int, target: Path) -> None:
    """A plate with rows of 20 holes, each with a size and a position of its own."""
    length = 20 + 10 * (holes // 20)
    solid = Solid(File("plate", "Plate", "A"))
    outline = [Side("front", (0, 0)), Side("right", (length, 0)), Side("back", (length, 200))]
    outline += [Side("chamfer", (length - 30, 230)), Side("left", (0, 230))]
    solid.extrude(outline, [hole(str(n), 10 + n // 20 * 10, 8 + n % 20 * 10, 5) for n in range(holes)], 8)
    pmi = Pmi(solid, "ASME Y14.5", "ASME Y14.5-2018")
    for label, face in zip("ABC", ("bottom", "front", "left"), strict=True):
        pmi.datum(label, face)
    for n in range(holes):
        pmi.size(str(n), "diameter", 5, 0.1)
        pmi.tolerance(str(n), "POSITION", 0.2, "ABC", diameter=True, modifier=MMC)
    target.write_text(solid.file.text("plate.stp"))


def pad(model: Path, target: Path, size: float) -> None:
    """The model, grown by unused points, as annotation graphics grow a file."""
    head, end, tail = model.read_text(encoding="latin1").rpartition("ENDSEC;")
    with target.open("w", encoding="latin1") as out:
        out.write(head)
        number = 10_000_000
        while out.tell() < size:
            block = range(number, number := number + 100_000)
            out.write("".join(f"#{n}=CARTESIAN_POINT('',({n}.125,-20.0625,3.1415926535));\n" for n in block))
        out.write(end + tail)


def main(binary: str, model: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)

        def verify(step: object, points: int, *flags: str, runs: int = 3) -> Cost:
            scan = scratch / f"{Path(str(step)).stem}-{points}.ply"
            if not scan.exists():
                options = ("--points", points, "--noise", 0.005, "--pose", "random")
                cost(binary, "simulate", step, "--out", scan, *options, runs=1)
            return cost(binary, "verify", step, scan, "--out", scratch / "out", *REPORTS, *flags, runs=runs)

        print("| Work | Time | Memory |\n|---|---|---|")

        def batch(count: int, threads: int) -> Cost:
            vault = scratch / f"vault{count}"
            if not vault.exists():
                vault.mkdir()
                for n in range(count):
                    (vault / f"{n}.stp").symlink_to(Path(model).resolve())
            flags = ("--out", scratch / "out", *REPORTS, "--force", "--threads", threads)
            return cost(binary, "batch", vault, *flags, runs=1)

        hundred, thousand = batch(100, 2), batch(1000, 2)
        row("`batch` of 100 checks, one thread over two", hundred, batch(100, 1))
        memory = f"{thousand.bytes / MB:.0f} MB against {hundred.bytes / MB:.0f} MB"
        row("`batch`, 1,000 checks over 100", hundred, thousand, memory)

        million = verify(model, 1_000_000)
        row("`verify`, one thread over two", million, verify(model, 1_000_000, "--threads", "1"))
        large = verify(model, 10_000_000, runs=1)
        row("`verify`, 10 M points over 1 M", million, large, f"{large.bytes / MB:.0f} MB")

        counts = (200, 2000, 20_000)
        plates = [scratch / f"plate{holes}.stp" for holes in counts]
        # A child's peak memory counts from ours, so another process builds the models.
        with ProcessPoolExecutor(1) as builder:
            list(builder.map(plate, counts, plates))
        checks = [cost(binary, "check", path) for path in plates]
        for at in (1, 2):
            memory = f"{checks[at].bytes / MB:.0f} MB for a file of {plates[at].stat().st_size / MB:.0f} MB"
            row(f"`check`, {counts[at]:,} holes over a tenth", checks[at - 1], checks[at], memory)
        few, many = verify(plates[0], 200_000), verify(plates[1], 2_000_000, runs=1)
        row("`verify`, 2,000 holes and 2 M points over a tenth of each", few, many)

        sized = []
        for size in (50 * MB, 500 * MB):
            pad(Path(model), scratch / "padded.stp", size)
            sized.append(cost(binary, "check", scratch / "padded.stp"))
        row("`check`, a 500 MB file over 50 MB", sized[0], sized[1], f"{sized[1].bytes / MB:.0f} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
