# SPDX-License-Identifier: GPL-2.0
"""Another DRM master, and a look at the buffers on screen. Both go through libdrm."""

import mmap
import os
import struct
from collections.abc import Iterable
from ctypes import (
    CDLL,
    POINTER,
    Structure,
    byref,
    c_char,
    c_int,
    c_uint32,
    c_uint64,
    c_void_p,
    get_errno,
    string_at,
)
from typing import Any

from .ctl import Json

CAP_ATOMIC, CAP_PLANE_COLOR_PIPELINE, CAP_CRTC_COLOR_PIPELINE = 3, 7, 8
ALLOW_MODESET = 0x400
XRGB8888 = int.from_bytes(b"XR24", "little")
MODE_SIZE = 68

# An enum's value may be given by its name, and a blob by its bytes.
Value = int | str | bytes


# Each structure is libdrm's, up to the last member that is needed here.
class Properties(Structure):
    _fields_ = (("count", c_uint32), ("ids", POINTER(c_uint32)), ("values", POINTER(c_uint64)))


class Enumerator(Structure):
    _fields_ = (("value", c_uint64), ("name", c_char * 32))


class Property(Structure):
    _fields_ = (("id", c_uint32), ("flags", c_uint32), ("name", c_char * 32),
                ("count_values", c_int), ("values", POINTER(c_uint64)),
                ("count_enums", c_int), ("enums", POINTER(Enumerator)))


class Connector(Structure):
    _fields_ = (("head", c_uint32 * 8), ("count_modes", c_int), ("modes", c_void_p))


class Planes(Structure):
    _fields_ = (("count", c_uint32), ("ids", POINTER(c_uint32)))


class Framebuffer(Structure):
    _fields_ = (("head", c_uint32 * 4), ("modifier", c_uint64), ("flags", c_uint32),
                ("handles", c_uint32 * 4))


drm = CDLL("libdrm.so.2", use_errno=True)
drm.drmModeObjectGetProperties.restype = POINTER(Properties)
drm.drmModeGetProperty.restype = POINTER(Property)
drm.drmModeGetConnector.restype = POINTER(Connector)
drm.drmModeGetPlaneResources.restype = POINTER(Planes)
drm.drmModeGetFB2.restype = POINTER(Framebuffer)
drm.drmModeAtomicAlloc.restype = c_void_p


def call(function: str, *arguments: object) -> None:
    if getattr(drm, function)(*arguments) < 0:
        raise OSError(get_errno(), f"{function}: {os.strerror(get_errno())}")


def buffers_of(node: str, framebuffers: Iterable[int]) -> set[int]:
    """Returns the inodes of the dma-bufs behind those framebuffers that still exist."""
    inodes, exported = set(), c_int()
    with open(node, "rb", buffering=0) as card:
        for number in framebuffers:
            if found := drm.drmModeGetFB2(card.fileno(), number):
                call("drmPrimeHandleToFD", card.fileno(), found[0].handles[0], 0, byref(exported))
                inodes.add(os.fstat(exported.value).st_ino)
                os.close(exported.value)
    return inodes


class Master:
    """Drives the `crtc`, `connector` and `planes` of a layout that another program has used."""

    def __init__(self, node: str, layout: Json) -> None:
        self.crtc: int = layout["id"]
        self.connector: int = next(each["id"] for each in layout["connectors"] if "status" in each)
        self.planes: list[int] = [each["id"] for each in layout["planes"]
                                  if each["type"] != "Cursor"]
        self._fd = os.open(node, os.O_RDWR | os.O_CLOEXEC)
        self._request: dict[tuple[int, int], int] = {}
        self._known: dict[int, Any] = {}
        call("drmSetMaster", self._fd)
        self.enable(CAP_ATOMIC)
        self._mode = string_at(drm.drmModeGetConnector(self._fd, self.connector)[0].modes,
                               MODE_SIZE)
        self.width, self.height = struct.unpack_from("4xH8xH", self._mode)

    def close(self) -> None:
        os.close(self._fd)

    def drop(self) -> None:
        """Gives up being master, as at a VT switch. Its framebuffers and state stay."""
        call("drmDropMaster", self._fd)

    def enable(self, cap: int) -> bool:
        return bool(drm.drmSetClientCap(self._fd, c_uint64(cap), c_uint64(1)) == 0)

    def _find(self, target: int, name: str) -> tuple[Any, int]:
        listed = drm.drmModeObjectGetProperties(self._fd, target, 0)[0]
        for number, value in zip(listed.ids[: listed.count], listed.values[: listed.count]):
            if number not in self._known:
                self._known[number] = drm.drmModeGetProperty(self._fd, number)[0]
            if self._known[number].name.decode() == name:
                return self._known[number], value
        return None, 0

    def has(self, target: int, name: str) -> bool:
        return self._find(target, name)[0] is not None

    def get(self, target: int, name: str) -> int:
        """Returns the value of a property, or 0 if the object lacks it."""
        return self._find(target, name)[1]

    def choices(self, target: int, name: str) -> dict[str, int]:
        """Returns the values of an enum, or none if the object lacks it."""
        found = self._find(target, name)[0]
        enums = found.enums[: found.count_enums] if found else []
        return {each.name.decode(): each.value for each in enums}

    def limits(self, target: int, name: str) -> list[int]:
        """Returns the two ends of a range, or none if the object lacks it."""
        found = self._find(target, name)[0]
        return list(found.values[:2]) if found else []

    def overlays(self) -> list[int]:
        listed = drm.drmModeGetPlaneResources(self._fd)[0]
        return [plane for plane in listed.ids[: listed.count] if self.get(plane, "type") == 0]

    def set(self, target: int, name: str, value: Value) -> None:
        """Adds a value to the next commit, unless the object lacks the property or the value."""
        found = self._find(target, name)[0]
        if isinstance(value, bytes):
            blob = c_uint32()
            call("drmModeCreatePropertyBlob", self._fd, value, c_uint64(len(value)), byref(blob))
            value = blob.value
        number = self.choices(target, name).get(value) if isinstance(value, str) else value
        if found and number is not None:
            self._request[target, found.id] = number

    def commit(self) -> bool:
        """Returns whether the card took what has been set since the last commit."""
        request = c_void_p(drm.drmModeAtomicAlloc())
        for (target, number), value in self._request.items():
            call("drmModeAtomicAddProperty", request, target, number, c_uint64(value))
        self._request.clear()
        return bool(drm.drmModeAtomicCommit(self._fd, request, ALLOW_MODESET, None) == 0)

    def show(self, plane: int, width: int, height: int) -> None:
        """Adds a plane to the next commit, in the top left corner: half orange, and half teal."""
        handles, pitches, offsets = ((c_uint32 * 4)() for _ in range(3))
        size, offset, framebuffer = c_uint64(), c_uint64(), c_uint32()
        call("drmModeCreateDumbBuffer", self._fd, width, height, 32, 0, handles, pitches,
             byref(size))
        call("drmModeMapDumbBuffer", self._fd, handles[0], byref(offset))
        row = struct.pack("<I", 0xE08020) * (width // 2)
        row += struct.pack("<I", 0x208080) * (pitches[0] // 4 - width // 2)
        with mmap.mmap(self._fd, size.value, offset=offset.value) as pixels:
            pixels.write(row * height)
        call("drmModeAddFB2", self._fd, width, height, XRGB8888, handles, pitches, offsets,
             byref(framebuffer), 0)
        for name, value in {"FB_ID": framebuffer.value, "CRTC_ID": self.crtc, "SRC_X": 0,
                            "SRC_Y": 0, "SRC_W": width << 16, "SRC_H": height << 16, "CRTC_X": 0,
                            "CRTC_Y": 0, "CRTC_W": width, "CRTC_H": height}.items():
            self.set(plane, name, value)

    def light(self) -> bool:
        """Commits the preferred mode, and a picture on the lowest plane."""
        self.set(self.crtc, "MODE_ID", self._mode)
        self.set(self.crtc, "ACTIVE", 1)
        self.set(self.connector, "CRTC_ID", self.crtc)
        self.show(self.planes[0], self.width, self.height)
        return self.commit()

    def darken(self, lut: str) -> None:
        """Adds a GAMMA_LUT or DEGAMMA_LUT to the next commit that halves every code."""
        if size := self.get(self.crtc, lut + "_SIZE"):
            self.set(self.crtc, lut, b"".join(struct.pack("3H2x", *[0x7FFF * i // (size - 1)] * 3)
                                              for i in range(size)))
