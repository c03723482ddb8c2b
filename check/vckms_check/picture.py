# SPDX-License-Identifier: GPL-2.0
"""What a monitor gets, and how two such things compare."""

from __future__ import annotations

import struct
import tempfile
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from .ctl import report

# One step of 8 bits is worth up to 2.8 in ΔE ITP, and a compositor may round to 8 bits.
DELTA_E = 3.0
METADATA = ("primaries", "white_point", "max_luminance", "min_luminance", "max_cll", "max_fall")

# The width, height, x and y of a part of the screen.
Region = tuple[int, int, int, int]


@dataclass(frozen=True)
class Picture:
    """A frame in 16 bits, with the keys of its signal."""

    signal: tuple[tuple[str, str], ...]
    width: int
    height: int
    pixels: bytes = field(repr=False)

    @classmethod
    def read(cls, file: BinaryIO) -> Picture:
        """Reads one of the driver's PPMs."""
        signal = []
        file.readline()
        while (line := file.readline().decode()).startswith("#"):
            key, value = line[2:].rstrip().split(" ", 1)
            if key != "time_ns":
                signal.append((key, value))
        width, height = map(int, line.split())
        file.readline()
        return cls(tuple(signal), width, height, file.read(6 * width * height))

    def is_blank(self) -> bool:
        return self.pixels.count(0) == len(self.pixels)

    def ppm(self) -> bytes:
        comments = "".join(f"# {key} {value}\n" for key, value in self.signal)
        return f"P6\n{comments}{self.width} {self.height}\n65535\n".encode() + self.pixels

    def png(self) -> bytes:
        """Returns the upper 8 bits of the codes, whatever colour space they are in."""

        def chunk(body: bytes) -> bytes:
            return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

        codes, pitch = self.pixels[::2], 3 * self.width
        rows = b"".join(b"\0" + codes[at : at + pitch] for at in range(0, len(codes), pitch))
        header = struct.pack(">IIBBBBB", self.width, self.height, 8, 2, 0, 0, 0)
        chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(rows), b"IEND")
        return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, chunks))


@dataclass
class Comparison:
    """`problem` says how `actual` differs, and is empty if it matches."""

    expected: Picture
    actual: Picture | None
    problem: str = ""
    difference: bytes = b""
    worst: tuple[int, int] | None = None


def signal_keys(picture: Picture) -> dict[str, str]:
    """Metadata that says SDR means to a monitor what no metadata does."""
    keys = dict(picture.signal)
    if keys.get("eotf") != "sdr":
        return keys
    return {key: value for key, value in keys.items() if key not in METADATA} | {"eotf": "none"}


def signal_changes(expected: Picture, actual: Picture) -> list[str]:
    old, new = signal_keys(expected), signal_keys(actual)
    keys = [key for key in old | new if old.get(key) != new.get(key)]
    if "eotf" in keys:
        keys = [key for key in keys if key in old and key in new]
    return [f"{key} is {new.get(key, 'the default')}, not {old.get(key, 'the default')}"
            for key in keys]


def compare(expected: Picture, actual: Picture | None, *, delta_e: float = DELTA_E,
            outliers: float = 0, region: Region | None = None, signal: bool = True) -> Comparison:
    """Compares as light, and lets `outliers` percent of the pixels miss. With `signal`, the
    keys of the signal must be equal too. An `actual` of None is a screen that is off."""
    result = Comparison(expected, actual)
    if actual is None:
        result.problem = "the screen is off"
    if actual is None or actual == expected:
        return result

    problems = signal_changes(expected, actual) if signal else []
    with tempfile.TemporaryDirectory() as name:
        first, second, difference = (Path(name, file) for file in ("a.ppm", "b.ppm", "d.png"))
        first.write_bytes(expected.ppm())
        second.write_bytes(actual.ppm())
        found = report("compare", str(first), str(second), f"--delta-e={delta_e}",
                       f"--outliers={outliers}", f"--diff={difference}",
                       *(["--region={}x{}+{}+{}".format(*region)] if region else []))
        if difference.exists():
            result.difference = difference.read_bytes()
    if "x" in found:
        result.worst = found["x"], found["y"]
    if "obstacle" in found:
        problems = problems or [found["obstacle"]]
    elif actual.is_blank() and not found["match"]:
        problems.append("the screen is black")
    elif not found["match"]:
        problems.append(f"{100 * found['different'] / found['compared']:.3g}% of the pixels differ,"
                        f" by up to {found['largest']:.1f} in ΔE ITP")
    result.problem = "; ".join(problems)
    return result
