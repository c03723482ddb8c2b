# SPDX-License-Identifier: GPL-2.0
"""Prints the JSON of a card as the tree that a given version of drm_info would show."""

from typing import Any

Json = dict[str, Any]
# A line, and the lines that hang below it.
Branch = tuple[str, list["Branch"]]

FORMATS = {name: int.from_bytes(code.encode(), "little") for name, code in {
    "XRGB8888": "XR24", "ARGB8888": "AR24", "XBGR8888": "XB24", "RGBA8888": "RA24",
    "RGB565": "RG16", "XRGB2101010": "XR30", "NV12": "NV12", "P010": "P010", "YUYV": "YUYV",
    "YVU420": "YV12", "C8": "C8  ", "ABGR8888": "AB24", "YUV420_8BIT": "YU08",
    "YUV420_10BIT": "YU10"}.items()}
FLAGS = {"phsync": 1, "nhsync": 2, "pvsync": 4, "nvsync": 8, "interlace": 16, "4:3": 1 << 19,
         "16:9": 2 << 19, "3d-top-and-bottom": 7 << 14}
MODE_TYPES = {"preferred": 8, "userdef": 32, "driver": 64}
CONNECTORS = {0: "unknown", 1: "VGA", 10: "DisplayPort", 11: "HDMI-A", 14: "eDP", 15: "virtual",
              16: "DSI", 18: "writeback"}
ENCODERS = {0: "none", 1: "DAC", 2: "TMDS", 5: "virtual", 6: "DSI", 7: "DP MST"}
LIMITS = {255: "UINT8_MAX", 65535: "UINT16_MAX", 2**31 - 1: "INT32_MAX", -2**31: "INT32_MIN",
          2**32 - 1: "UINT32_MAX", 2**64 - 1: "UINT64_MAX"}


def leaves(*lines: str) -> list[Branch]:
    return [(line, []) for line in lines]


def indices(mask: int) -> str:
    return "{" + ", ".join(str(i) for i in range(32) if mask >> i & 1) + "}"


def draw(branches: list[Branch], indent: str = "") -> str:
    text = ""
    for i, (line, below) in enumerate(branches):
        last = i == len(branches) - 1
        text += f"{indent}{'└' if last else '├'}───{line}\n"
        text += draw(below, indent + ("    " if last else "│   "))
    return text


class Printer:
    def __init__(self, version: float) -> None:
        self.old = version < 2
        self.times = "×" if version > 2.6 else "x"
        self.code = "016x" if version > 2.6 else "x"

    def formats(self, fourccs: list[int]) -> list[Branch]:
        names = {fourcc: name for name, fourcc in FORMATS.items()}
        return leaves(*(names[f] + ("" if self.old else f" (0x{f:08x})") for f in fourccs))

    def modifier(self, code: int) -> str:
        return f"{'SOME_TILING' if code else 'DRM_FORMAT_MOD_LINEAR'} (0x{code:{self.code}})"

    def mode(self, mode: Json) -> str:
        rate = (mode["clock"] * 10**6 // mode["htotal"] + mode["vtotal"] // 2) // mode["vtotal"]
        rate *= 2 if mode["flags"] & FLAGS["interlace"] else 1
        words = [word for word, bit in MODE_TYPES.items() if mode["type"] & bit]
        words += [word for word, bits in FLAGS.items() if mode["flags"] & bits == bits]
        size = f"{mode['hdisplay']}{self.times}{mode['vdisplay']}"
        return f"{size}@{rate / 1000:.2f} " + "".join(f"{word} " for word in words)

    def value(self, prop: Json) -> tuple[str, str]:
        spec, value = prop["spec"], prop["value"]
        if prop["type"] == 16:
            return "blob", "" if self.old else str(prop["raw_value"])
        if prop["type"] == 64:
            return "object CRTC", str(value)
        if isinstance(spec, dict):
            low, high = (LIMITS.get(spec[end], spec[end]) for end in ("min", "max"))
            return f"{'s' * (spec['min'] < 0)}range [{low}, {high}]", str(value)
        names = "{" + ", ".join(each["name"] for each in spec) + "}"
        if prop["type"] == 32:
            chosen = [each["name"] for each in spec if value >> each["value"] & 1]
            return f"bitmask {names}", f"({' | '.join(chosen)})"
        return f"enum {names}", next(each["name"] for each in spec if each["value"] == value)

    def contents(self, name: str, prop: Json) -> list[Branch]:
        if self.old or not prop["data"]:
            return []
        if name == "PATH":
            return leaves(prop["data"])
        if name == "SIZE_HINTS":
            return leaves(*(f"{each['width']}×{each['height']}" for each in prop["data"]))
        if name == "IN_FORMATS":
            return [(self.modifier(each["modifier"]), self.formats(each["formats"]))
                    for each in prop["data"]]
        if name == "COLOR_PIPELINE":
            colorops = [(f"Color Operation {op['id']}", [self.properties(op)])
                        for op in prop["data"]]
            return [("Bypass", []), (prop["spec"][1]["name"], colorops)]
        return self.formats(prop["data"])

    def properties(self, owner: Json) -> Branch:
        lines = []
        for name, prop in owner["properties"].items():
            kind, value = self.value(prop)
            if self.old:
                line = f"{' (Immutable)' * prop['immutable']}: {kind[0].upper()}{kind[1:]}"
                line += f" - {value}" if value else ""
            else:
                line = f"{' (immutable)' * prop['immutable']}: {kind} = {value}"
            lines.append((f'"{name}"{line}', self.contents(name, prop)))
        return "Properties", lines

    def connector(self, connector: Json, card: Json) -> list[Branch]:
        status = ("connected", "disconnected", "unknown")[connector["status"] - 1]
        lines = leaves(f"Type: {CONNECTORS[connector['type']]}",
                       f"Status: {status.title() if self.old else status}")
        if status != "disconnected":
            size = f"{connector['phy_width']}{self.times}{connector['phy_height']}"
            lines += leaves(
                *([] if self.old else [f"Physical size: {size} mm"]),
                f"Subpixel: {('unknown', 'horizontal RGB')[connector['subpixel'] - 1]}")
        lines += leaves("Encoders: " + indices(sum(
            1 << i for i, each in enumerate(card["encoders"])
            if each["id"] in connector["encoders"])))
        if connector["modes"]:
            lines.append(("Modes", leaves(*map(self.mode, connector["modes"]))))
        return [*lines, self.properties(connector)]

    def encoder(self, encoder: Json, card: Json) -> list[Branch]:
        return leaves(f"Type: {ENCODERS[encoder['type']]}",
                      f"CRTCS: {indices(encoder['possible_crtcs'])}",
                      f"Clones: {indices(encoder['possible_clones'])}")

    def crtc(self, crtc: Json, card: Json) -> list[Branch]:
        legacy = [("Legacy info", leaves(f"Gamma size: {crtc['gamma_size']}"))]
        return [*([] if self.old else legacy), self.properties(crtc)]

    def plane(self, plane: Json, card: Json) -> list[Branch]:
        formats = ("Formats:", self.formats(plane["formats"]))
        return [(f"CRTC{'S' if self.old else 's'}: {indices(plane['possible_crtcs'])}", []),
                formats if self.old else ("Legacy info", [("FB ID: 0", []), formats]),
                self.properties(plane)]

    def card(self, path: str, card: Json) -> str:
        driver, size = card["driver"], card["fb_size"]
        caps = leaves(*(f"DRM_CLIENT_CAP_{name} supported" for name in driver["client_caps"]),
                      *(f"DRM_CAP_{name} = {value}" for name, value in driver["caps"].items()))
        if self.old:
            top = [(f"Driver: {driver['name']} 1.2.0 20240101", caps)]
        else:
            top = [(f"Driver: {driver['name']} ({driver['desc']}) version 1.2.0 (20240101)", caps),
                   ("Framebuffer size", leaves(
                       f"Width: [{size['min_width']}, {size['max_width']}]",
                       f"Height: [{size['min_height']}, {size['max_height']}]"))]
        for title, lines in (("Connector", self.connector), ("Encoder", self.encoder),
                             ("CRTC", self.crtc), ("Plane", self.plane)):
            top.append((f"{title}s", [
                (f"{title} {i}", leaves(f"Object ID: {each['id']}") + lines(each, card))
                for i, each in enumerate(card[f"{title.lower()}s"])]))
        return f"{'Device' if self.old else 'Node'}: {path}\n{draw(top)}"


def tree(nodes: Json, version: float) -> str:
    return "".join(Printer(version).card(path, card) for path, card in nodes.items())
