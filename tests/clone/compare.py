#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""usage: tests/clone/compare.py DUMP NODE CLONE REPORT
       tests/clone/compare.py --nodes DUMP

Prints each way in which CLONE, drm_info's output for a clone, differs from the card at NODE
in DUMP without REPORT, what "vckmsctl create" printed, having said so. Both must be trees,
or both JSON. It shares nothing with the tool, and takes only dumps that are undamaged.
State is not compared: IDs, the values of properties, and whether writeback was probed.

--nodes lists the nodes of DUMP that have a CRTC.
"""

import json
import platform
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

KINDS = ("connector", "encoder", "crtc", "plane")
LINEAR = 0
ASPECT_RATIO = 15 << 19
HOTSPOT = "DRM_CLIENT_CAP_CURSOR_PLANE_HOTSPOT"
LIMITS = {f"{'U' * unsigned}INT{bits}_{end}": str(value)
          for bits in (8, 16, 32, 64)
          for unsigned, end, value in ((0, "MIN", -2**(bits - 1)), (0, "MAX", 2**(bits - 1) - 1),
                                       (1, "MAX", 2**bits - 1))}
RENAMED = {"RGB_Wide_Gamut_Fixed_Point": "RGB_WIDE_FIXED",
           "RGB_Wide_Gamut_Floating_Point": "RGB_WIDE_FLOAT"}
# The properties whose values describe the hardware.
FACTS = ("type", "zpos", "GAMMA_LUT_SIZE", "DEGAMMA_LUT_SIZE", "non-desktop", "panel orientation")
# A clone has "color format" only on a kernel that knows the property.
HAS_COLOR_FORMAT = tuple(map(int, re.findall(r"\d+", platform.release())[:2])) >= (7, 3)


@dataclass
class Property:
    immutable: bool
    kind: str
    limits: tuple[int, int] | None
    choices: set[str]
    value: str


@dataclass
class Thing:
    fields: dict[str, str] = field(default_factory=dict)
    sets: dict[str, set[int]] = field(default_factory=dict)
    properties: dict[str, Property] = field(default_factory=dict)
    # Each mode as its name, such as 640x480@59.94, its timings, and its flags.
    modes: list[tuple[str, object, frozenset[str]]] = field(default_factory=list)
    formats: list[str] = field(default_factory=list)
    modifiers: dict[int, set[str]] = field(default_factory=dict)


@dataclass
class Card:
    caps: dict[str, int] = field(default_factory=dict)
    sizes: dict[str, int] = field(default_factory=dict)
    things: dict[str, list[Thing]] = field(default_factory=lambda: {kind: [] for kind in KINDS})


def tree_property(line: str) -> tuple[str, Property]:
    match = re.fullmatch(r'"(.*)"( \(.*?\))?: (\w+)(?: ([^=-].*?))?(?: [=-] (.*))?', line)
    assert match, line
    name, flags, kind, spec, value = match.groups("")
    words = [LIMITS.get(word, word) for word in spec[1:-1].split(", ")]
    limits = (int(words[0]), int(words[1])) if spec.startswith("[") else None
    choices = set(words) if spec.startswith("{") else set()
    return name, Property("mmutable" in flags, kind.lower(), limits, choices, value)


def tree_line(thing: Thing, line: str, parents: list[str]) -> None:
    code = re.search(r"\(0x(\w+)\)$", line)
    if parents[-1] == "Properties" and len(parents) == 3:
        name, prop = tree_property(line)
        thing.properties[name] = prop
    elif parents[-1] == "Modes":
        name, *flags = line.replace("×", "x").split()
        thing.modes.append((name, None, frozenset(flags)))
    elif parents[-1] == "Formats:" or parents[-1].startswith('"WRITEBACK_PIXEL_FORMATS"'):
        known = line.split()[0] not in ("Unknown", "unknown") or not code
        thing.formats.append(line.split()[0] if known else four_characters(int(code[1], 16)))
    elif parents[-1].startswith('"IN_FORMATS"') and code:
        thing.modifiers.setdefault(int(code[1], 16), set())
    elif parents[-2].startswith('"IN_FORMATS"'):
        thing.modifiers[int(parents[-1].rpartition("(")[2][:-1], 16)].add(line.split()[0])
    elif len(parents) == 2 or parents[-1] == "Legacy info":
        key, _, value = line.lower().replace("×", "x").partition(": ")
        if value.startswith("{"):
            thing.sets[key] = set(map(int, re.findall(r"\d+", value)))
        elif key in ("type", "status", "physical size", "subpixel", "gamma size"):
            thing.fields[key] = value


def read_trees(text: str) -> dict[str, Card]:
    cards: dict[str, Card] = {}
    card, parents = Card(), [""]
    for whole in text.splitlines():
        if match := re.fullmatch(r"(?:Node|Device): (/\S+)", whole):
            card = cards[match[1]] = Card()
        match = re.fullmatch(r"((?:[│ ]   )*)[├└]───(.*)", whole.rstrip())
        if not match:
            continue
        line, parents = match[2], parents[:len(match[1]) // 4]
        section = parents[0].lower()[:-1] if parents else ""
        if cap := re.fullmatch(r"(DRM_(?:CLIENT_)?CAP_\w+) (?:= )?(.*)", line):
            card.caps[cap[1]] = int(cap[2]) if cap[2].isdigit() else cap[2] in ("supported", "true")
        elif size := re.fullmatch(r"(Width|Height): \[(\d+), (\d+)\]", line):
            card.sizes |= {f"min_{size[1]}": int(size[2]), f"max_{size[1]}": int(size[3])}
        elif section in KINDS and len(parents) == 1:
            card.things[section].append(Thing())
        elif section in KINDS:
            tree_line(card.things[section][-1], line, parents)
        parents.append(line)
    return cards


def four_characters(fourcc: int) -> str:
    return fourcc.to_bytes(4, "little").decode("ascii", "replace").strip()


def json_property(prop: dict[str, Any]) -> Property:
    spec, value = prop["spec"], str(prop["raw_value"])
    names = {each["value"]: each["name"] for each in spec} if isinstance(spec, list) else {}
    limits = (spec["min"], spec["max"]) if isinstance(spec, dict) else None
    return Property(prop["immutable"], str(prop["type"]), limits, set(names.values()),
                    names.get(prop["raw_value"], value))


def json_mode(mode: dict[str, Any]) -> tuple[str, object, frozenset[str]]:
    rate = mode["clock"] * 1000 / mode["htotal"] / mode["vtotal"] * (2 if mode["flags"] & 16 else 1)
    timings = [value for key, value in sorted(mode.items())
               if key not in ("name", "vrefresh", "type")]
    flags = {name for name, bit in (("preferred", 8), ("userdef", 32), ("driver", 64))
             if mode["type"] & bit} | ({"3d-"} if mode["flags"] >> 14 & 31 else set())
    return f"{mode['hdisplay']}x{mode['vdisplay']}@{rate:.2f}", timings, frozenset(flags)


def json_thing(kind: str, source: dict[str, Any], encoders: list[int]) -> Thing:
    properties = source.get("properties") or {}
    thing = Thing(properties={name: json_property(prop) for name, prop in properties.items()})
    for key, name in ("possible_crtcs", "crtcs"), ("possible_clones", "clones"):
        if key in source:
            thing.sets[name] = {i for i in range(32) if source[key] >> i & 1}
    if "type" in source:
        writeback = kind == "connector" and source["type"] == 18
        thing.fields["type"] = "writeback" if writeback else str(source["type"])
    if kind == "crtc":
        thing.fields["gamma size"] = str(source["gamma_size"])
    if kind == "connector":
        thing.sets["encoders"] = {encoders.index(each) for each in source["encoders"]}
        thing.fields["status"] = str(source["status"])
        thing.modes = [json_mode(mode) for mode in source["modes"]]
        if source["status"] != 2:
            thing.fields["physical size"] = f"{source['phy_width']}x{source['phy_height']}"
            thing.fields["subpixel"] = str(source["subpixel"])
    fourccs = source.get("formats") or properties.get("WRITEBACK_PIXEL_FORMATS", {}).get("data")
    thing.formats = [four_characters(fourcc) for fourcc in fourccs or []]
    for each in properties.get("IN_FORMATS", {}).get("data") or []:
        thing.modifiers.setdefault(each["modifier"], set()).update(
            map(four_characters, each["formats"]))
    return thing


def read_json(text: str) -> dict[str, Card]:
    cards = {}
    for path, source in json.loads(text).items():
        card = cards[path] = Card(sizes=source.get("fb_size", {}))
        for key, prefix in ("client_caps", "DRM_CLIENT_CAP_"), ("caps", "DRM_CAP_"):
            caps = source["driver"][key]
            card.caps |= {prefix + name: value or 0 for name, value in caps.items()}
        encoders = [encoder["id"] for encoder in source["encoders"]]
        for kind in KINDS:
            card.things[kind] = [json_thing(kind, each, encoders) for each in source[f"{kind}s"]]
    return cards


def read(path: str) -> dict[str, Card]:
    text = Path(path).read_text("utf-8", "replace")
    return read_json(text) if text.lstrip().startswith("{") else read_trees(text)


@dataclass
class Note:
    topic: str
    kind: str
    indices: set[int]
    text: str
    items: list[str]


def read_report(path: str) -> list[Note]:
    notes, topic = [], ""
    for whole in Path(path).read_text("utf-8").splitlines():
        line = whole.removeprefix("vckmsctl: ")
        match = re.fullmatch(r"  (?:(connector|encoder|CRTC|plane)s? ([-\d, ]+): )?(.*)", line)
        if not match:
            topic = line.rstrip(":")
            continue
        indices = {i for first, last in re.findall(r"(\d+)(?:-(\d+))?", match[2] or "")
                   for i in range(int(first), int(last or first) + 1)}
        text, _, items = match[3].partition(": ")
        notes.append(Note(topic, (match[1] or "").lower(), indices, text, items.split(", ")))
    return notes


@dataclass
class Subject:
    """An object, or with no kind the whole card, and what the report says."""

    notes: list[Note]
    kind: str = ""
    index: int = 0

    def said(self, topic: str, words: str, item: object = None) -> bool:
        return any(note.topic == topic and note.kind == self.kind and words in note.text
                   and (not self.kind or self.index in note.indices)
                   and (item is None or any(fnmatchcase(str(item), each) for each in note.items))
                   for note in self.notes)

    def changed(self, words: str, old: object, new: object) -> bool:
        return old == new or self.said("Changed", words, f"{new} for {old}")

    def members(self, words: str, old: set[str], new: set[str]) -> Iterator[str]:
        for topic, names in ("Left out", old - new), ("Added", new - old):
            for name in sorted(names):
                if not self.said(topic, words, name):
                    yield f"{topic.lower()} of {words}: {name}"


def compare_device(old: Card, new: Card, subject: Subject) -> Iterator[str]:
    for name in old.caps.keys() & new.caps.keys():
        was, now = old.caps[name], new.caps[name]
        topic = "Left out" if not now else "Added" if not was else "Changed"
        if not (subject.changed("cursor size", was, now) if name.startswith("DRM_CAP_CURSOR")
                else was == now or subject.said(topic, "caps", name.partition("CAP_")[2])):
            yield f"{name} is {now}, not {was}"
    for name, was in old.sizes.items():
        words = "largest framebuffer" if name.startswith("max") else "smallest framebuffer"
        if not subject.changed(words, was, new.sizes[name]):
            yield f"{name} is {new.sizes[name]}, not {was}"


def compare_property(name: str, old: Property, new: Property, subject: Subject) -> Iterator[str]:
    if name == "COLOR_PIPELINE":
        return
    yield from subject.members(f"values of {name}", {RENAMED.get(c, c) for c in old.choices},
                               new.choices)
    if (old.kind, old.immutable) != (new.kind, new.immutable):
        yield f"{name} is of another kind: {new}, not {old}"
    elif old.limits and new.limits:
        for was, now in zip(old.limits, new.limits):
            if not subject.changed(name, was, now):
                yield f"{name} reaches {now}, not {was}"

    if (name in FACTS or old.immutable and old.limits and name != "vrr_capable") and not (
            subject.changed(name, old.value, new.value)
            or subject.said("Left out", "values of", name)
            or (name == "type" and new.value == "Overlay" and subject.said("Changed", "overlay"))):
        yield f"{name} is {new.value}, not {old.value}"
    if name in ("EDID", "TILE") and old.value not in ("0", "") and new.value == "0" and not (
            subject.said("Left out", name) or subject.said("Left out", "values of", name)):
        yield f"{name} is empty"


def compare_modes(old: Thing, new: Thing, subject: Subject) -> Iterator[str]:
    expected = []
    for name, timings, flags in old.modes:
        stereo = any(flag.startswith("3d-") for flag in flags)
        if subject.said("Left out", *(["stereo"] if stereo else ["modes", name])):
            continue
        if isinstance(timings, list) and Subject(subject.notes).said(
                "Not known from the card", "aspect ratios"):
            timings = [timings[0], timings[1] & ~ASPECT_RATIO, *timings[2:]]
        if subject.said("Changed", "60 Hz", name):
            name, timings = name.partition("@")[0] + "@60.00", None
        kept = {flag for flag in flags if not subject.said("Left out", "flags of modes", flag)}
        expected.append((name, timings, kept))
    if not expected and subject.said("Added", "modes"):
        return

    found = list(new.modes)
    if subject.said("Changed", "order of the modes"):
        for modes in expected, found:
            modes.sort(key=lambda mode: (mode[0], sorted(mode[2]), mode[1] or []))
    if len(found) != len(expected):
        yield f"there are {len(found)} modes, not {len(expected)}"
    for was, now in zip(expected, found):
        if (was[0], was[2]) != (now[0], now[2]) or was[1] not in (None, now[1]):
            yield f"a mode is {now}, not {was}"


def compare_formats(old: Thing, new: Thing, subject: Subject) -> Iterator[str]:
    expected = [name for name in dict.fromkeys(old.formats)
                if not subject.said("Left out", "formats", name)
                and not subject.said("Changed", "formats that move", name)]
    # The formats that need AFBC come last in a clone.
    order = sorted if new.modifiers.keys() - {LINEAR} else list
    if order(new.formats) != order(expected) and (
            expected or not subject.said("Added", "none was left")):
        yield f"the formats are {new.formats}, not {expected}"
    for modifier in (old.modifiers.keys() | new.modifiers.keys()) - {LINEAR}:
        was, now = (each.modifiers.get(modifier, set()) for each in (old, new))
        if now - was or (was - now and not subject.said("Left out", "modifiers")):
            yield f"modifier {modifier:#x} has {now}, not {was}"
    if old.modifiers and expected:
        for name in new.modifiers.get(LINEAR, set()) - old.modifiers.get(LINEAR, set()):
            if not subject.said("Added", "linear", name):
                yield f"{name} has become linear"
        for name in old.modifiers.get(LINEAR, set()) - new.modifiers.get(LINEAR, set()):
            if name in expected:
                yield f"{name} is no longer linear"


def compare_links(old: Thing, new: Thing, crtcs: int, subject: Subject) -> Iterator[str]:
    for key, was in old.sets.items():
        now = new.sets[key]
        excused = {
            "crtcs": (now == was & set(range(crtcs)) and subject.said("Left out", "not exist"))
            or (now < was and subject.said("Left out", "another writeback"))
            or (len(now) == crtcs and subject.said("Changed", "possible CRTCs are all")),
            "clones": now <= was | {subject.index} and subject.said("Changed", "clones"),
            "encoders": now < was and subject.said("Left out", "encoders"),
        }
        if now != was and not excused[key]:
            yield f"the {key} are {now}, not {was}"


def compare_thing(old: Thing, new: Thing, subject: Subject) -> Iterator[str]:
    writeback = old.fields.get("type") == "writeback"
    for key, was in old.fields.items():
        now = new.fields.get(key)
        if not (was == now or (writeback and key != "type")
                or (key == "subpixel" and subject.said("Left out", key))
                or (key == "type" and subject.said("Changed", "type is"))
                or (key == "gamma size" and now == "0" and subject.said("Left out", "legacy gamma"))
                or (key == "gamma size" and Subject(subject.notes).said(
                    "Not known from the card", "legacy gamma"))
                or (key == "gamma size" and subject.changed(key, was, now))):
            yield f"the {key} is {now}, not {was}"

    # The drm_info that looks at the clone does not ask for pipelines, and the dump's may have.
    unseen = {"COLOR_PIPELINE"}
    if subject.said("Not known from the card", "COLOR_ENCODING"):
        unseen |= {"COLOR_ENCODING", "COLOR_RANGE"}
    if not HAS_COLOR_FORMAT:
        unseen.add("color format")
    yield from subject.members("properties", old.properties.keys() - unseen,
                               new.properties.keys() - unseen)
    for name in old.properties.keys() & new.properties.keys():
        yield from compare_property(name, old.properties[name], new.properties[name], subject)
    yield from compare_formats(old, new, subject)
    if subject.kind == "connector" and not writeback:
        yield from compare_modes(old, new, subject)


def compare(old: Card, new: Card, notes: list[Note]) -> Iterator[str]:
    if not Subject(notes).said("Not known from the card", "modetest does not show"):
        yield from compare_device(old, new, Subject(notes))
    # A drm_info that does not ask for hotspots must not see the cursors that have one.
    if old.caps.get(HOTSPOT) and HOTSPOT not in new.caps:
        old.things["plane"] = [it for it in old.things["plane"] if "HOTSPOT_X" not in it.properties]
    for kind in KINDS:
        kept = [i for i in range(len(old.things[kind]))
                if not Subject(notes, kind, i).said("Left out", "the whole object")]
        added = sum(Subject(notes, kind, len(old.things[kind]) + i).said("Added", "whole object")
                    for i in range(32))
        if len(new.things[kind]) != len(kept) + added:
            yield f"there are {len(new.things[kind])} {kind}s, not {len(kept) + added}"
        for index, clone in zip(kept, new.things[kind]):
            thing, subject = old.things[kind][index], Subject(notes, kind, index)
            for text in (*compare_links(thing, clone, len(old.things["crtc"]), subject),
                         *compare_thing(thing, clone, subject)):
                yield f"{kind} {index}: {text}"


def main(arguments: list[str]) -> int:
    if len(arguments) == 2 and arguments[0] == "--nodes":
        print(*(path for path, card in read(arguments[1]).items() if card.things["crtc"]), sep="\n")
        return 0
    if len(arguments) != 4:
        sys.exit(__doc__)
    (clone,) = read(arguments[2]).values()
    differences = list(compare(read(arguments[0])[arguments[1]], clone, read_report(arguments[3])))
    for text in differences:
        print(text)
    return int(bool(differences))


sys.exit(main(sys.argv[1:]))
