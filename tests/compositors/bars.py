# SPDX-License-Identifier: GPL-2.0
"""Vertical bars. As a program, this prints those of an "sdr" or an "hdr" video as a PPM."""

import struct
import sys

COLOURS = ("c04040", "40a060", "5060d0", "ffffff", "606060")
# All of these lie well below the monitor's peak.
PQ_COLOURS = ("a06868", "709478", "6870a0", "a6a6a6", "5e5e5e")
VIDEO = 1024, 768
# In 16 bits, these are one step of 10 bits and 1.5 steps of 8. Compositors differ in how they treat
# the black level, which is worth up to half a step here, and may render to 8 bits.
EXACT, TEN_BITS, NEAR = 0, 64, 385
TO_BT2020 = ((0.6274, 0.3293, 0.0433), (0.0691, 0.9195, 0.0114), (0.0164, 0.0880, 0.8956))


def codes(colour):
    return [257 * byte for byte in bytes.fromhex(colour)]


def srgb_in_pq(colour):
    """With gamma 2.2, and white at 203 cd/m²."""
    light = [(byte / 255) ** 2.2 * 203 / 10000 for byte in bytes.fromhex(colour)]
    powers = [sum(a * b for a, b in zip(row, light)) ** 0.1593017578125 for row in TO_BT2020]
    return [round(65535 * ((0.8359375 + 18.8515625 * y) / (1 + 18.6875 * y)) ** 78.84375)
            for y in powers]


def largest_error(picture, bars):
    """Looks at the middle half of each bar, above the centre, where a cursor starts."""
    errors = [0]
    for y in range(picture.height // 4, picture.height * 7 // 16, 8):
        row = struct.unpack_from(f">{3 * picture.width}H", picture.pixels, 6 * picture.width * y)
        for index, bar in enumerate(bars):
            left, right = ((4 * index + n) * picture.width // (4 * len(bars)) for n in (1, 3))
            for channel, code in enumerate(bar):
                shown = set(row[3 * left + channel : 3 * right : 3])
                errors += (abs(each - code) for each in shown)
    return max(errors)


def expect_bars(run, what, colours, tolerance=EXACT, convert=codes):
    bars = [convert(colour) for colour in colours]
    run.until(f"{what}, {bars} within {tolerance}",
              lambda: (picture := run.card.picture()) and largest_error(picture, bars) <= tolerance)


def expect_signal(run, **keys):
    """A value of None is a key that the signal must lack."""
    run.until(f"a signal with {keys}", lambda: (signal := run.card.signal()) and
              all(signal.get(key) == value for key, value in keys.items()))


def expect_hdr(run, colours, convert=codes):
    expect_signal(run, eotf="pq", colorspace="BT2020_RGB")
    expect_bars(run, "the colours in PQ", colours, NEAR, convert)


if __name__ == "__main__":
    chosen, (width, height) = {"sdr": COLOURS, "hdr": PQ_COLOURS}[sys.argv[1]], VIDEO
    line = b"".join(struct.pack(">3H", *codes(chosen[x * len(chosen) // width]))
                    for x in range(width))
    sys.stdout.buffer.write(f"P6 {width} {height} 65535\n".encode() + line * height)
