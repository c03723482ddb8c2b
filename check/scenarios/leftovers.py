# SPDX-License-Identifier: GPL-2.0
"""State that another master has left behind."""

import struct
from collections.abc import Callable

import pytest
from vckms_check.kms import CAP_CRTC_COLOR_PIPELINE, CAP_PLANE_COLOR_PIPELINE, Master
from vckms_check.run import Run

HALF, ONE = 1 << 31, 1 << 32


def select_dark_pipeline(master: Master, owner: int) -> None:
    """Selects the first pipeline that has a matrix, and has that halve red and blue."""
    for first in master.choices(owner, "COLOR_PIPELINE").values():
        colorop = first
        while colorop:
            if master.get(colorop, "TYPE") == master.choices(colorop, "TYPE")["3x4 Matrix"]:
                master.set(owner, "COLOR_PIPELINE", first)
                master.set(colorop, "BYPASS", 0)
                master.set(colorop, "DATA", struct.pack("12Q", HALF, 0, 0, 0, 0, ONE, 0, 0,
                                                        0, 0, HALF, 0))
                return
            colorop = master.get(colorop, "NEXT")


def pipeline(master: Master) -> None:
    master.enable(CAP_PLANE_COLOR_PIPELINE)
    for plane in master.planes:
        select_dark_pipeline(master, plane)


def crtc_pipeline(master: Master) -> None:
    master.enable(CAP_CRTC_COLOR_PIPELINE)
    select_dark_pipeline(master, master.crtc)


def ctm(master: Master) -> None:
    master.set(master.crtc, "CTM", struct.pack("9Q", HALF, 0, 0, 0, ONE, 0, 0, 0, HALF))


def gamma(master: Master) -> None:
    master.darken("GAMMA_LUT")


def degamma(master: Master) -> None:
    master.darken("DEGAMMA_LUT")


def hdr_metadata(master: Master) -> None:
    """This is PQ, mastered in BT.2020 at 1000 cd/m²."""
    master.set(master.connector, "HDR_OUTPUT_METADATA", struct.pack(
        "IBB12H2x", 0, 2, 0, 35400, 14600, 8500, 39850, 6550, 2300, 15635, 16450, 1000, 1, 1000,
        400))


def colorspace(master: Master) -> None:
    master.set(master.connector, "Colorspace", "BT2020_RGB")


def max_bpc(master: Master) -> None:
    if limits := master.limits(master.connector, "max bpc"):
        deep = master.get(master.connector, "max bpc") > 8
        master.set(master.connector, "max bpc", 8 if deep else limits[1])


def broadcast_rgb(master: Master) -> None:
    master.set(master.connector, "Broadcast RGB", "Limited 16:235")


def rotation(master: Master) -> None:
    for plane in master.planes:
        if bit := master.choices(plane, "rotation").get("rotate-180"):
            master.set(plane, "rotation", 1 << bit)


def alpha(master: Master) -> None:
    for plane in master.planes:
        master.set(plane, "alpha", 0x8000)


def overlay(master: Master) -> None:
    for plane in master.overlays():
        if plane != master.planes[0]:
            master.show(plane, master.width // 2, master.height // 2)
            if master.commit():
                return


def follow(run: Run, leave: Callable[[Master], None]) -> None:
    run.start_after(lambda: run.take_over(leave))
    run.recover("the monitor does not get what it gets from a clean start")


def test_leftover_pipeline(run: Run) -> None:
    """Another master has left a colour pipeline on the program's planes, which tints them. The
    monitor must get what it gets from a clean start. The kernel keeps a plane's COLOR_PIPELINE
    until a commit sets it to Bypass (Documentation/gpu/rfc/color_pipeline.rst), and shows the
    property only to a client with DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE."""
    follow(run, pipeline)


def test_leftover_crtc_pipeline(run: Run) -> None:
    """Another master has left a colour pipeline on the CRTC, which tints the screen. The monitor
    must get what it gets from a clean start. The interface is only proposed, and by that proposal
    a client with DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE keeps the pipeline until it sets another."""
    follow(run, crtc_pipeline)


@pytest.mark.parametrize("leave", [ctm, gamma, degamma, hdr_metadata, colorspace, max_bpc,
                                   broadcast_rgb, rotation, alpha, overlay])
def test_leftover(run: Run, leave: Callable[[Master], None]) -> None:
    """Another master has left this state, which changes what the monitor gets. The monitor must
    get the picture and the signal that it gets from a clean start. Atomic updates are incremental
    (Documentation/gpu/drm-kms.rst, "Atomic Mode Setting"), and a change of master resets nothing,
    so each property and plane that the program does not set stays as it was left."""
    follow(run, leave)
