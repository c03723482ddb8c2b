#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""usage: tests/clone/cards.py DIRECTORY

The tests of cloning use invented cards that are shaped like real ones. This writes each
as NAME.json and as NAME.txt, the way drm_info would print it, and some as NAME.modetest
and NAME.drmdb.

dumps.c and modetest.c test the readers on these, whole and damaged, and conversion.c
tests the descriptions that come of them. guest.sh creates the clones, and has compare.py
compare what drm_info shows of each with its dump.
"""

import itertools
import json
import sys
from pathlib import Path

from modetest import tables
from printing import FLAGS, FORMATS, Json, tree

RANGE, ENUM, BLOB, BITMASK, OBJECT, SIGNED = 2, 8, 16, 32, 64, 128
OVERLAY, PRIMARY, CURSOR = range(3)
UNKNOWN, VGA, DP, HDMI, EDP, DSI, WRITEBACK = 0, 1, 10, 11, 14, 16, 18
NO_ENCODER, DAC, TMDS, VIRTUAL, DSI_ENCODER, MST = 0, 1, 2, 5, 6, 7
U32, U64, S32 = 2**32 - 1, 2**64 - 1, 2**31 - 1

RGB = "XRGB8888 ARGB8888 XBGR8888 RGB565"
ids = itertools.count(31)


def prop(kind: int, value: int, spec: object, fixed: bool = False, data: object = None) -> Json:
    return {"id": next(ids), "flags": kind | 4 * fixed, "type": kind, "atomic": False,
            "immutable": fixed, "raw_value": value % 2**64, "spec": spec,
            "value": None if kind == BLOB else value, "data": data}


def span(low: int, high: int, value: int = 0, fixed: bool = False) -> Json:
    return prop(SIGNED if low < 0 else RANGE, value, {"min": low, "max": high}, fixed)


def enum(names: str, value: int = 0, fixed: bool = False, kind: int = ENUM) -> Json:
    """An empty name leaves its value out."""
    spec = [{"name": name, "value": i} for i, name in enumerate(names.split(",")) if name]
    return prop(kind, value, spec, fixed)


def blob(value: int = 0, fixed: bool = False, data: object = None) -> Json:
    return prop(BLOB, value, None, fixed, data)


def link(value: int = 0) -> Json:
    return prop(OBJECT, value, 0xCCCCCCCC)


def fourccs(names: str) -> list[int]:
    return [FORMATS[name] for name in names.split()]


def mode(width: int, height: int, clock: int, htotal: int, vtotal: int, words: str = "") -> Json:
    kind = 64 + 8 * ("preferred" in words) if "userdef" not in words else 32
    return {"clock": clock, "hdisplay": width, "hsync_start": min(width + 8, htotal),
            "hsync_end": min(width + 16, htotal), "htotal": htotal, "hskew": 0,
            "vdisplay": height, "vsync_start": min(height + 2, vtotal),
            "vsync_end": min(height + 4, vtotal), "vtotal": vtotal, "vscan": 0,
            "vrefresh": round(clock * 1000 / htotal / vtotal),
            "flags": sum(FLAGS.get(word, 0) for word in words.split()), "type": kind,
            "name": f"{width}x{height}"}


def encoder(kind: int, crtcs: int, clones: int) -> Json:
    return {"id": next(ids), "type": kind, "crtc_id": 0, "possible_crtcs": crtcs,
            "possible_clones": clones}


def connector(kind: int, encoders: list[Json], modes: list[Json], extra: Json) -> Json:
    common = {"DPMS": enum("On,Standby,Suspend,Off"), "link-status": enum("Good,Bad"),
              "non-desktop": span(0, 1, fixed=True), "TILE": blob(fixed=True), "CRTC_ID": link()}
    edid = {} if kind == WRITEBACK else {"EDID": blob(200 * (kind == EDP), True)}
    return {"id": next(ids), "type": kind, "status": 1 if modes else 2 + (kind == WRITEBACK),
            "phy_width": 344 * bool(modes), "phy_height": 193 * bool(modes), "subpixel": 1,
            "encoder_id": 0, "encoders": [each["id"] for each in encoders], "modes": modes,
            "properties": edid | common | extra}


def writeback(through: Json, formats: str) -> Json:
    return connector(WRITEBACK, [through], [], {
        "WRITEBACK_OUT_FENCE_PTR": span(0, U64), "WRITEBACK_FB_ID": link(),
        "WRITEBACK_PIXEL_FORMATS": blob(201, True, fourccs(formats))})


def crtc(degamma: int = 0, gamma: int = 0, legacy: int = 0, ctm: bool = False) -> Json:
    properties = {"ACTIVE": span(0, 1), "MODE_ID": blob(), "OUT_FENCE_PTR": span(0, U64),
                  "VRR_ENABLED": span(0, 1)} | ({"CTM": blob()} if ctm else {})
    for name, size in ("DEGAMMA_LUT", degamma), ("GAMMA_LUT", gamma):
        if size:
            properties |= {name: blob(), f"{name}_SIZE": span(0, U32, size, True)}
    return {"id": next(ids), "fb_id": 0, "x": 0, "y": 0, "mode": None, "gamma_size": legacy,
            "properties": properties}


def plane(kind: int, crtcs: int, formats: str, extra: Json, tiled: int = 0) -> Json:
    """A plane that has a tiled modifier has YVU420 only with that one."""
    lists = [{"modifier": tiled, "formats": fourccs(formats)}] if tiled else []
    lists.append({"modifier": 0, "formats": fourccs(formats.replace("YVU420", ""))})
    properties = {"type": enum("Overlay,Primary,Cursor", kind, True), "FB_ID": link(),
                  "IN_FENCE_FD": span(-1, S32, -1), "CRTC_ID": link()}
    properties |= {f"CRTC_{axis}": span(-S32 - 1, S32) for axis in "XY"}
    properties |= {f"CRTC_{axis}": span(0, S32) for axis in "WH"}
    properties |= {f"SRC_{axis}": span(0, U32) for axis in "XYWH"}
    properties["IN_FORMATS"] = blob(next(ids), True, lists)
    return {"id": next(ids), "possible_crtcs": crtcs, "crtc_id": 0, "fb_id": 0, "gamma_size": 0,
            "fb": None, "formats": fourccs(formats), "properties": properties | extra}


def fixed_zpos(value: int) -> Json:
    return {"zpos": span(value, value, value, True)}


def turns(names: str) -> Json:
    return {"rotation": enum(names, 1, kind=BITMASK)}


def blending() -> Json:
    return {"alpha": span(0, 65535, 65535),
            "pixel blend mode": enum("Pre-multiplied,Coverage,None")}


def ycbcr(encodings: int) -> Json:
    names = ",".join(f"ITU-R BT.{number} YCbCr" for number in (601, 709, 2020)[:encodings])
    return {"COLOR_ENCODING": enum(names, 1),
            "COLOR_RANGE": enum("YCbCr limited range,YCbCr full range")}


def hdr(colorspaces: str, low: int, high: int) -> Json:
    return {"max bpc": span(low, high, high), "Colorspace": enum(colorspaces),
            "HDR_OUTPUT_METADATA": blob()}


def pipeline(*steps: tuple[str, Json]) -> Json:
    types = ["1D Curve", "1D LUT", "3x4 Matrix", "Multiplier", "3D LUT", "Fixed Matrix"]
    chain = [next(ids) for _ in steps] + [0]
    colorops = [{"id": chain[i], "properties": {
        "TYPE": enum(",".join(types), types.index(kind), True),
        "NEXT": link(chain[i + 1])} | extra} for i, (kind, extra) in enumerate(steps)]
    spec = [{"name": "Bypass", "value": 0},
            {"name": f"Color Pipeline {chain[0]}", "value": chain[0]}]
    return {"COLOR_PIPELINE": prop(ENUM, 0, spec, data=colorops)}


def card(driver: str, sizes: tuple[int, int, int, int], caps: Json, **objects: object) -> Json:
    client_caps = dict.fromkeys(
        ["STEREO_3D", "UNIVERSAL_PLANES", "ATOMIC", "ASPECT_RATIO", "WRITEBACK_CONNECTORS"], True)
    usual = {"DUMB_BUFFER": 1, "VBLANK_HIGH_CRTC": 1, "DUMB_PREFERRED_DEPTH": 0,
             "DUMB_PREFER_SHADOW": 0, "PRIME": 3,
             "TIMESTAMP_MONOTONIC": 1, "ASYNC_PAGE_FLIP": 0, "CURSOR_WIDTH": 64,
             "CURSOR_HEIGHT": 64, "ADDFB2_MODIFIERS": 1, "SYNCOBJ": 0}
    return {"driver": {"name": driver, "desc": "An invented card",
                       "version": {"major": 1, "minor": 2, "patch": 0, "date": "20240101"},
                       "client_caps": client_caps, "caps": usual | caps},
            "fb_size": dict(zip(("min_width", "max_width", "min_height", "max_height"), sizes)),
            **objects}


def laptop() -> Json:
    """Like amdgpu: primaries in reverse, shared overlays, and writeback among the connectors."""
    tiled = 0x0200000000401B03
    formats = f"{RGB} RGBA8888 XRGB2101010 NV12 P010"
    encoders = [encoder(kind, 7, 1 << i) for i, kind in enumerate((TMDS, VIRTUAL, TMDS, MST))]
    signal = hdr("Default,,BT709_YCC,,,,,opRGB,,BT2020_RGB,BT2020_YCC", 8, 16)
    video = ycbcr(3) | turns("rotate-0,rotate-90,rotate-180,rotate-270")
    own = {f"AMD_PLANE_{name}": blob() for name in ("CTM", "LUT3D", "BLEND_LUT")}
    own["AMD_PLANE_SHAPER_TF"] = enum("Default,,,,Identity,,,,sRGB inv_EOTF", 8)
    underscan = {"underscan": enum("off,on,auto"), "underscan hborder": span(0, 128),
                 "underscan vborder": span(0, 128)}
    panel = [mode(1280, 800, 106700, 1440, 823, "preferred phsync nvsync"),
             mode(1280, 800, 71000, 1440, 823, "phsync nvsync")]
    return card(
        "amdgpu", (0, 16384, 0, 16384),
        {"CURSOR_WIDTH": 128, "CURSOR_HEIGHT": 128, "ASYNC_PAGE_FLIP": 1, "SYNCOBJ": 1},
        connectors=[connector(EDP, encoders[:1], panel, signal | underscan),
                    writeback(encoders[1], "XRGB2101010"),
                    connector(HDMI, encoders[2:3], [], signal)],
        encoders=encoders,
        crtcs=[crtc(4096, 4096, 256, True) for _ in range(3)],
        planes=[plane(PRIMARY, 4 >> i, formats, fixed_zpos(1) | video | own, tiled)
                for i in range(3)]
        + [plane(OVERLAY, 0xFF, formats, blending() | {"zpos": span(0, 254, 5)} | video, tiled)]
        + [plane(CURSOR, 1 << i, "ARGB8888", fixed_zpos(255)) for i in range(3)])


def desktop() -> Json:
    """Like an older i915 with a television, some of whose modes a tree shows alike."""
    encoders = [encoder(TMDS, 3, 1), encoder(MST, 3, 2), encoder(TMDS, 3, 4)]
    television = [
        mode(1280, 720, 74250, 1650, 750, "preferred phsync pvsync"),
        mode(1920, 1080, 148500, 2200, 1125, "phsync pvsync"),
        mode(1920, 1080, 148500, 2200, 1125, "phsync pvsync 16:9"),
        mode(1920, 1080, 148352, 2200, 1125, "phsync pvsync 16:9"),
        mode(1920, 1080, 138652, 2080, 1111, "phsync pvsync"),
        mode(1920, 1080, 74250, 2200, 1125, "phsync pvsync interlace 16:9"),
        mode(1440, 900, 106500, 1904, 934, "nhsync pvsync"),
        mode(1440, 900, 88750, 1600, 926, "phsync nvsync"),
        mode(640, 480, 25175, 800, 525, "nhsync nvsync 4:3")]
    old_names = "Default,RGB_Wide_Gamut_Fixed_Point,opRGB,BT2020_RGB"
    video = turns("rotate-0,rotate-90,rotate-180,rotate-270") | ycbcr(2) | blending()
    hints = {"SIZE_HINTS": blob(9, True, [{"width": n, "height": n} for n in (64, 256)])}
    port = {"subconnector": enum("Unknown,VGA,,DVI-D,,,,,,,DP,HDMI,,,,Native,,,Wireless", 0, True),
            "scaling mode": enum(",Full,Center,Full aspect", 3),
            "Content Protection": enum("Undesired,Desired,Enabled"),
            "HDCP Content Type": enum("HDCP Type0,HDCP Type1")}
    planes = []
    for mask in 1, 2:
        planes += [plane(kind, mask, f"C8 {RGB} YUYV NV12", video | fixed_zpos(i), 1 << 56 | 1)
                   for i, kind in enumerate((PRIMARY, OVERLAY))]
        planes += [plane(CURSOR, mask, "ARGB8888", turns("rotate-0,,rotate-180") | hints
                         | fixed_zpos(2))]
    return card(
        "i915", (0, 8192, 0, 8192), {"CURSOR_WIDTH": 256, "CURSOR_HEIGHT": 256},
        connectors=[connector(DP, encoders[:1], [], hdr(old_names, 6, 12) | port),
                    connector(HDMI, encoders[2:], television, {"max bpc": span(8, 12, 12)})],
        encoders=encoders, crtcs=[crtc(1024, 1024, 256, True) for _ in range(2)], planes=planes)


def recent() -> Json:
    """Like xe, as a drm_info shows it that asks for colour pipelines."""
    bypass = {"BYPASS": span(0, 1, 1)}
    curves = {"CURVE_1D_TYPE": enum("sRGB EOTF,,PQ 125 EOTF,,,,,,HLG EOTF")}
    fixed = {"FIXED_MATRIX_TYPE": enum(",,,YCbCr 709 Limited to RGB,,,RGB709 to RGB2020", 3)}
    colour = pipeline(("Fixed Matrix", bypass | fixed), ("1D Curve", bypass | curves),
                      ("1D LUT", bypass | {"SIZE": span(0, U32, 128, True)}), ("3x4 Matrix", {}),
                      ("3D LUT", bypass | {"SIZE": span(0, U32, 17, True)}))
    scaler = blending() | {"SCALING_FILTER": enum("Default,Nearest Neighbor")}
    tmds = encoder(TMDS, 1, 1)
    result = card(
        "xe", (0, 8192, 0, 8192), {"CURSOR_WIDTH": 256, "CURSOR_HEIGHT": 256},
        connectors=[connector(EDP, [tmds], [mode(1024, 768, 65000, 1344, 806, "preferred")], {})],
        encoders=[tmds], crtcs=[crtc(129, 1024, 256, True)],
        planes=[plane(OVERLAY if i else PRIMARY, 1, RGB + " NV12" * (i < 3),
                      scaler | ({} if i else colour) | fixed_zpos(i), 1 << 56 | 16)
                for i in range(5)])
    result["driver"]["client_caps"]["PLANE_COLOR_PIPELINE"] = True
    return result


def board() -> Json:
    """Like komeda: every plane can serve either CRTC, and each CRTC has writeback."""
    encoders = [encoder(kind, 1 << i // 2, 3 << i // 2 * 2)
                for i, kind in enumerate((TMDS, VIRTUAL) * 2)]
    monitor = [mode(800, 600, 40000, 1056, 628, "preferred phsync pvsync")]
    return card(
        "komeda", (0, 4096, 0, 4096), {},
        connectors=[connector(HDMI, encoders[:1], monitor, {}), writeback(encoders[1], RGB),
                    connector(HDMI, encoders[2:3], [], {}), writeback(encoders[3], RGB + " P010")],
        encoders=encoders, crtcs=[crtc(0, 4096, 0, True) for _ in range(2)],
        planes=[plane(OVERLAY if i % 3 else PRIMARY, 3, RGB + " NV12 YVU420",
                      blending() | ycbcr(3) | {"zpos": span(0, 8, i % 3)}, 8 << 56 | 1)
                for i in range(6)])


def panel() -> Json:
    """Like a panel on an SPI bus, whose driver makes up a clock of 1 kHz."""
    none = encoder(NO_ENCODER, 1, 1)
    return card(
        "tinylcd", (240, 240, 320, 320), {},
        connectors=[connector(UNKNOWN, [none], [mode(240, 320, 1, 240, 320, "preferred")], {})],
        encoders=[none], crtcs=[crtc()],
        planes=[plane(PRIMARY, 1, "RGB565 XRGB8888", {"FB_DAMAGE_CLIPS": blob()})])


def docked() -> Json:
    """Like a handheld whose panel is mounted sideways, in a dock with two ports."""
    encoders = [encoder(kind, 3, 1 << i) for i, kind in enumerate((TMDS, TMDS, TMDS, MST, MST))]
    ranges = {"Broadcast RGB": enum("Automatic,Full,Limited 16:235")}
    sideways = enum("Normal,Upside Down,Left Side Up,Right Side Up", 3, True)
    monitor = [mode(800, 600, 40000, 1056, 628, "preferred phsync pvsync")]
    dock = connector(DP, encoders[2:3], [], ranges)
    return card(
        "handheld", (0, 8192, 0, 8192), {},
        connectors=[connector(EDP, encoders[:1], [mode(600, 800, 40000, 800, 833, "preferred")],
                              {"panel orientation": sideways}),
                    connector(HDMI, encoders[1:2], [], ranges | {
                        "content type": enum("No Data,Graphics,Photo,Cinema,Game"),
                        "color format": enum("AUTO,RGB,,,YUV 4:2:0")}), dock]
        + [connector(DP, encoders[3:], modes, {"PATH": blob(n, True, f"mst:{dock['id']}-{n}")})
           for n, modes in ((1, monitor), (8, []))],
        encoders=encoders, crtcs=[crtc(), crtc()],
        planes=[plane(PRIMARY, mask, "XRGB8888", {}) for mask in (1, 2)])


def vendor() -> Json:
    """Like a vendor's kernel for a board: its own properties, and its own ranges for the rest."""
    tmds = encoder(TMDS, 1, 1)
    monitor = mode(800, 600, 40000, 1056, 628, "preferred phsync pvsync")
    narrow = {"alpha": span(0, 255, 255), "pixel blend mode": enum(",Coverage,None", 1),
              "COLOR_ENCODING": enum("ITU-R BT.601 YCbCr"), "zpos": span(0, 7, 1, True),
              "COLOR_RANGE": enum(",YCbCr full range", 1)}
    own = {"FEATURE": enum("scale,alpha,afbdc", 5, True, BITMASK), "HUE": span(-30, 30, -2),
           "EOTF": enum("Default,HLG,PQ", 2), "MODES": blob(5, True), "SHARE": link()}
    result = card(
        "vendor", (0, 8192, 0, 8192), {},
        connectors=[connector(HDMI, [tmds], [monitor],
                              {"left margin": span(0, 100, 5), "non-desktop": span(0, 1, 1, True)}),
                    connector(DP, [tmds], [], {"Colorspace": enum("Default,SMPTE_170M_YCC")})],
        encoders=[tmds], crtcs=[crtc()],
        planes=[plane(PRIMARY, 1, "XRGB8888", fixed_zpos(0) | own),
                plane(OVERLAY, 1, "ARGB8888 NV12", narrow)])
    result["crtcs"][0]["mode"] = monitor
    result["crtcs"][0]["properties"]["CUBIC_LUT"] = blob()
    return result


def compressed() -> Json:
    """Its planes have all of a rich layer's AFBC on an Arm D71, a simple one's, and too little."""
    ytr, split, sparse, tiled, solid = 16, 32, 64, 256, 512
    for_any = [1, 1 | sparse, 1 | tiled, 1 | tiled | sparse]
    for_rgb = [size | ytr | layout | tiling for size in (1, 2) for tiling in (0, tiled | solid)
               for layout in (0, sparse, split | sparse)]
    planes: list[Json] = []
    for video, modifiers in ((" YUV420_8BIT YUV420_10BIT", for_any + for_rgb),
                             ("", for_any + for_rgb), ("", for_any)):
        planes += [plane(OVERLAY if planes else PRIMARY, 1, "XRGB8888 ABGR8888", blending())]
        planes[-1]["formats"] += fourccs(video)
        planes[-1]["properties"]["IN_FORMATS"]["data"] += [
            {"modifier": 8 << 56 | each, "formats": fourccs("ABGR8888" + video * (each in for_any))}
            for each in modifiers]
    tmds = encoder(TMDS, 1, 1)
    result = card(
        "compressed", (0, 4096, 0, 4096), {}, encoders=[tmds], crtcs=[crtc()], planes=planes,
        connectors=[connector(HDMI, [tmds], [mode(800, 600, 40000, 1056, 628, "preferred")], {})])
    result["crtcs"][0]["properties"]["SHARPNESS_STRENGTH"] = span(0, 255)
    return result


def virtual() -> Json:
    """Like virtio_gpu, whose cursor has a hotspot."""
    wire = encoder(VIRTUAL, 1, 1)
    hotspot = {f"HOTSPOT_{axis}": span(-S32 - 1, S32) for axis in "XY"}
    result = card(
        "virtio_gpu", (32, 8192, 32, 8192), {},
        connectors=[connector(15, [wire], [mode(800, 600, 40000, 1056, 628, "preferred")], {})],
        encoders=[wire], crtcs=[crtc()],
        planes=[plane(PRIMARY, 1, "XRGB8888", {}), plane(CURSOR, 1, "ARGB8888", hotspot)])
    result["driver"]["client_caps"]["CURSOR_PLANE_HOTSPOT"] = True
    return result


def crowded() -> Json:
    """Like a Raspberry Pi, whose 56 planes are mostly overlays in two groups."""
    tmds = encoder(TMDS, 4, 1)
    masks = [(PRIMARY, 1 << i) for i in range(4)] + [(OVERLAY, 14)] * 16 + [(OVERLAY, 1)] * 32
    return card(
        "vc4", (0, 2048, 0, 2048), {}, encoders=[tmds], crtcs=[crtc() for _ in range(4)],
        connectors=[connector(HDMI, [tmds], [mode(800, 600, 40000, 1056, 628, "preferred")], {})],
        planes=[plane(kind, mask, "XRGB8888 ARGB8888 NV12", {})
                for kind, mask in masks + [(CURSOR, 1 << i) for i in range(4)]])


def as_in_drmdb(source: Json) -> str:
    """It has one card without its path, on one line, and loses the start of vertical sync."""
    for each in source["connectors"]:
        for timings in each["modes"]:
            del timings["vsync_start"]
            timings["vsync_total"] = 0
    return json.dumps(source, separators=(",", ":"))


def oddity() -> Json:
    """Much that vckms cannot be, in one card."""
    encoders = [encoder(DAC, 3, 0), encoder(DSI_ENCODER, 0, 3)]
    monitor = connector(VGA, encoders, [
        mode(640, 480, 25200, 800, 525, "userdef"), mode(800, 600, 40000, 1056, 628, "preferred"),
        mode(10240, 4320, 1500000, 11000, 4500),
        mode(800, 600, 40000, 1056, 628, "3d-top-and-bottom")],
        {"max bpc": span(1, 18, 0), "non-desktop": span(0, 1, 0, True), "TILE": blob(7, True)})
    monitor["subpixel"] = 2
    return card(
        "oddity", (0, 16384, 0, 16384), {"CURSOR_WIDTH": 1024, "PRIME": 1, "ADDFB2_MODIFIERS": 0},
        connectors=[monitor, connector(DSI, [], [], {})], encoders=encoders,
        crtcs=[crtc(0, 262145, 256), crtc(0, 0, 256)],
        planes=[plane(PRIMARY, 3, "XRGB8888", {}), plane(PRIMARY, 1, "XRGB8888", {}),
                plane(PRIMARY, 3, "C8", turns(",,rotate-180") | {"zpos": span(1, U32, 1)})]
        + [plane(OVERLAY, 3, "XRGB8888", {}) for _ in range(30)]
        + [plane(CURSOR, 3, "ARGB8888", {})])


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    directory = Path(sys.argv[1])
    directory.mkdir(parents=True, exist_ok=True)
    for make, version in ((laptop, 2.6), (desktop, 2.6), (recent, 2.9), (board, 2.6),
                          (panel, 2.6), (oddity, 2.6), (docked, 2.6), (vendor, 2.6),
                          (virtual, 2.9), (crowded, 2.6), (compressed, 2.6)):
        nodes = {"/dev/dri/card0": make()}
        text = json.dumps(nodes, indent=2).replace("/", "\\/")
        (directory / f"{make.__name__}.json").write_text(text + "\n", "utf-8")
        (directory / f"{make.__name__}.txt").write_text(tree(nodes, version), "utf-8")
    for make in laptop, desktop, board, docked, vendor, virtual, crowded, compressed:
        (directory / f"{make.__name__}.modetest").write_text(tables(make()), "utf-8")
    (directory / "laptop.drmdb").write_text(as_in_drmdb(laptop()), "utf-8")
    (directory / "desktop-1.0.txt").write_text(tree({"/dev/dri/card0": desktop()}, 1.0), "utf-8")


main()
