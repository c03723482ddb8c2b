# SPDX-License-Identifier: GPL-2.0
"""Prints the JSON of a card as "modetest -a" would show it."""

import struct

from printing import FLAGS, MODE_TYPES, Json

CONNECTORS = {0: "unknown", 1: "VGA", 10: "DP", 11: "HDMI-A", 14: "eDP", 15: "Virtual", 16: "DSI",
              18: "Writeback"}
ENCODERS = {0: "none", 1: "DAC", 2: "TMDS", 5: "Virtual", 6: "DSI", 7: "DPMST"}
TYPES = {2: "range", 8: "enum", 16: "blob", 32: "bitmask", 64: "object", 128: "signed range"}


def code(fourcc: int) -> str:
    return fourcc.to_bytes(4, "little").decode()


def edid() -> bytes:
    block = (b"\0" + b"\xff" * 6 + b"\0" + b"\x58\x6b" + bytes(8) + b"\1\4\x80").ljust(127, b"\0")
    return block + bytes([-sum(block) % 256])


def in_formats(fourccs: list[int], lists: list[Json]) -> bytes:
    formats = struct.pack(f"<{len(fourccs)}I", *fourccs) + bytes(len(fourccs) % 2 * 4)
    header = struct.pack("<6I", 1, 0, len(fourccs), 24, len(lists), 24 + len(formats))
    return header + formats + b"".join(
        struct.pack("<QIIQ", sum(1 << fourccs.index(f) for f in each["formats"]), 0, 0,
                    each["modifier"]) for each in lists)


def contents(name: str, prop: Json, owner: Json) -> bytes:
    data = prop["data"]
    if not prop["raw_value"]:
        return b""
    if name == "IN_FORMATS":
        return in_formats(owner["formats"], data)
    if name == "SIZE_HINTS":
        return b"".join(struct.pack("<HH", each["width"], each["height"]) for each in data)
    if name == "WRITEBACK_PIXEL_FORMATS":
        return struct.pack(f"<{len(data)}I", *data)
    return edid() if name == "EDID" else f"{data}\0".encode()


def details(name: str, prop: Json, owner: Json) -> list[str]:
    kind, spec = TYPES[prop["type"]], prop["spec"]
    lines = [f"flags:{' immutable' * prop['immutable']} {kind}"]
    if kind == "enum":
        lines += ["enums:" + "".join(f" {each['name']}={each['value']}" for each in spec)]
    elif kind == "bitmask":
        lines += ["values:" + "".join(f" {each['name']}={1 << each['value']:#x}" for each in spec)]
    elif kind.endswith("range"):
        lines += [f"values: {spec['min']} {spec['max']}"]
    if kind != "blob":
        return [*lines, f"value: {prop['value']}"]

    data = contents(name, prop, owner)
    lines += ["blobs:\n", "value:", *(f"\t{data[i:i + 16].hex()}" for i in range(0, len(data), 16))]
    if name == "IN_FORMATS":
        lines += ["in_formats blob decoded:"]
        lines += [f"\t {code(f)}:  SOME_TILING(0x1) LINEAR(0x0)" for f in owner["formats"]]
    return lines


def properties(owner: Json) -> list[str]:
    lines = ["  props:"]
    for name, prop in owner["properties"].items():
        lines += [f"\t{prop['id']} {name}:", *(f"\t\t{x}" for x in details(name, prop, owner))]
    return lines


def mode(index: int, mode: Json | None) -> str:
    if not mode:
        return "  #0  -nan 0 0 0 0 0 0 0 0 0 flags: ; type: "
    rate = mode["clock"] * 1000 / mode["htotal"] / mode["vtotal"] * (2 if mode["flags"] & 16 else 1)
    timings = [mode[axis + key] for axis in "hv"
               for key in ("display", "sync_start", "sync_end", "total")] + [mode["clock"]]
    flags = ", ".join(word for word, bit in FLAGS.items() if bit < 32 and mode["flags"] & bit)
    types = ", ".join(word for word, bit in MODE_TYPES.items() if mode["type"] & bit)
    return (f"  #{index} {mode['name']} {rate:.2f} {' '.join(map(str, timings))} "
            f"flags: {flags}; type: {types}")


def connector(it: Json) -> list[str]:
    status = ("connected", "disconnected", "unknown")[it["status"] - 1]
    lines = [f"{it['id']}\t0\t{status}\t{CONNECTORS[it['type']] + '-1':15}\t"
             f"{it['phy_width']}x{it['phy_height']}\t\t{len(it['modes'])}\t"
             + ", ".join(map(str, it["encoders"]))]
    if it["modes"]:
        lines += ["  modes:", "\tindex name refresh (Hz) hdisp hss hse htot vdisp vss vse vtot",
                  *(mode(i, each) for i, each in enumerate(it["modes"]))]
    return lines + properties(it)


def encoder(it: Json) -> list[str]:
    masks = f"{it['possible_crtcs']:#010x}\t{it['possible_clones']:#010x}"
    return [f"{it['id']}\t0\t{ENCODERS[it['type']]}\t{masks}"]


def crtc(it: Json) -> list[str]:
    return [f"{it['id']}\t0\t(0,0)\t(0x0)", mode(0, it["mode"]), *properties(it)]


def plane(it: Json) -> list[str]:
    return [f"{it['id']}\t0\t0\t0,0\t\t0,0\t0       \t{it['possible_crtcs']:#010x}",
            "  formats: " + " ".join(map(code, it["formats"])), *properties(it)]


def tables(card: Json) -> str:
    lines = [f"opened device `A card` on driver `{card['driver']['name']}` (version 1.2.0 at 0)"]
    for heading, columns, rows in (
            ("Encoders", "crtc\ttype\tpossible crtcs\tpossible clones\t", encoder),
            ("Connectors", "encoder\tstatus\t\tname\t\tsize (mm)\tmodes\tencoders", connector),
            ("CRTCs", "fb\tpos\tsize", crtc),
            ("Planes", "crtc\tfb\tCRTC x,y\tx,y\tgamma size\tpossible crtcs", plane)):
        lines += [f"{heading}:", f"id\t{columns}"]
        lines += [line for each in card[heading.lower()] for line in rows(each)] + [""]
    return "\n".join([*lines, "Frame buffers:", "id\tsize\tpitch", "", ""])
