# SPDX-License-Identifier: GPL-2.0
"""Windows that a compositor puts on a plane of the card."""

from collections.abc import Callable
from dataclasses import dataclass

import pytest
from vckms_check.ctl import Json
from vckms_check.errors import CannotStart, Failure
from vckms_check.picture import Comparison, Picture, Region, compare
from vckms_check.run import Run
from vckms_check.window import COLOURS, OTHER_COLOURS, PQ_COLOURS, Window

# A compositor may want to see a few frames before it tries a plane.
FRAMES = 20
# Renderers and planes filter chroma differently, which shows at the edges of the bars.
EDGE_SHARE = 5
FLASH = 10


@dataclass
class Content:
    options: tuple[str, ...]
    colours: tuple[str, ...] = COLOURS
    # A compositor may put a subsurface on an overlay, and a full screen on the primary plane.
    layouts: tuple[str, ...] = ("--inset", "--full")


CONTENTS = {
    "sdr": Content(()),
    "pq": Content(("--pq", "--format=XR30"), PQ_COLOURS),
    "translucent": Content(("--format=AR24",), layouts=("--inset",)),
    "nv12": Content(("--format=NV12",)),
}


def window_region(picture: Picture, layout: str) -> Region:
    """Returns where the bars are, without the last rows, which --covered hides."""
    if layout == "--full":
        return picture.width, picture.height - 8, 0, 0
    return picture.width // 2, picture.height // 4, picture.width // 4, picture.height // 8


def present(run: Run, content: Content, *options: str) -> tuple[Window, Picture]:
    window = run.window(*content.options, *options, colours=content.colours)
    run.steady()
    run.animate(FRAMES)
    return window, run.steady()


def look_again(run: Run, content: Content, layout: str, hdr: bool, first: Comparison) -> None:
    """Fails for a difference that has been seen, with the window on screen again for the trace."""
    what = "on a plane, the window is not as it is composited"
    run.start_compositor(hdr=hdr)
    if present(run, content, "--dmabuf", layout)[0].is_on_plane(run.card):
        run.expect(what, first.expected, outliers=EDGE_SHARE, signal=False,
                   region=window_region(first.expected, layout))
    raise Failure(f"in one of two starts, {what}: {first.problem}", first)


@pytest.mark.parametrize("monitor", ["sdr", "hdr"], ids="on-{}".format)
@pytest.mark.parametrize("kind", CONTENTS)
def test_offload(run: Run, kind: str, monitor: str) -> None:
    """A window of this kind is shown on this kind of monitor twice: once from a plane of the card,
    and once composited, on the same card without overlays and pipelines. The two must agree within
    3 in ΔE ITP, in 95% of the window. A client cannot tell which of the two it gets, so what its
    buffer means (wl_surface.attach, wp_color_management_surface_v1) cannot depend on that; the
    kernel's pipelines are prescriptive so that it need not
    (Documentation/gpu/rfc/color_pipeline.rst)."""
    content, hdr = CONTENTS[kind], monitor == "hdr"
    run.hardware.set_edid(monitor)
    run.start_compositor(hdr=hdr)
    offloaded = {}
    for layout in content.layouts:
        window, picture = present(run, content, "--dmabuf", layout)
        if window.is_on_plane(run.card):
            offloaded[layout] = picture
    if not offloaded:
        pytest.skip("the compositor did not put the window on a plane")

    plain = run.hardware.copy()
    plain.remove_overlays_and_pipelines()
    run.start_compositor(plain, hdr)
    for layout, picture in offloaded.items():
        window, composited = present(run, content, "--dmabuf", layout, "--covered")
        if window.is_on_plane(run.card):
            pytest.skip("the compositor has the window on a plane even without overlays")
        found = compare(composited, picture, outliers=EDGE_SHARE, signal=False,
                        region=window_region(picture, layout))
        if found.problem:
            look_again(run, content, layout, hdr, found)


def move_onto_plane_and_off(run: Run, content: Content, layout: str) -> bool:
    """Returns whether the window got onto a plane. No compositor puts shared memory there."""
    window, composited = present(run, content, layout)
    with run.card.recording() as frames:
        run.card.mark("the window's buffer becomes a dma-buf")
        window.tell("dmabuf")
        run.animate(FRAMES)
        offloaded, moved = run.steady(), window.is_on_plane(run.card)
        run.card.mark("the window's buffer becomes shared memory")
        window.tell("shm")
        run.animate(FRAMES // 4)
        run.steady()
    for frame in frames if moved else []:
        found = [compare(end, frame, delta_e=FLASH, outliers=EDGE_SHARE, signal=False,
                         region=window_region(end, layout)) for end in (composited, offloaded)]
        if all(each.problem for each in found):
            raise Failure(f"a frame flashed: {found[0].problem}", found[0])
    return moved


@pytest.mark.parametrize("monitor", ["sdr", "hdr"], ids="on-{}".format)
def test_no_flash(run: Run, monitor: str) -> None:
    """An SDR window moves onto a plane and off it again, and every frame is recorded. Each must be
    within 10 in ΔE ITP of the window as it is composited, or as it stays on the plane. A surface's
    state is applied atomically (wl_surface.commit), and one atomic commit can change a plane
    together with its colour pipeline, so no frame between the two need be seen."""
    content = CONTENTS["sdr"]
    run.hardware.set_edid(monitor)
    run.start_compositor(hdr=monitor == "hdr")
    moved = [move_onto_plane_and_off(run, content, layout) for layout in content.layouts]
    if not any(moved):
        pytest.skip("the compositor did not put the window on a plane")


def fall_back(run: Run, is_refusal: Callable[[Json], object], *options: str) -> None:
    """Requires that a dma-buf which the card refuses shows as shared memory does."""
    content, refused = CONTENTS["sdr"], False
    for layout in content.layouts:
        run.window(layout)
        composited = run.steady()
        run.window(colours=OTHER_COLOURS)
        run.card.mark("the card may refuse the window")
        present(run, content, "--dmabuf", layout, *options)
        run.expect("the window does not show", composited, delta_e=FLASH, outliers=EDGE_SHARE,
                   region=window_region(composited, layout), signal=False)
        refused |= any(map(is_refusal, run.card.log("--since=the card may refuse the window")))
    if not refused:
        pytest.skip("the compositor asked nothing of the card that it refuses")


def test_offload_over_budget(run: Run) -> None:
    """The card has the memory bandwidth for one plane of the screen's size, and refuses more with
    ENOSPC, as a Raspberry Pi does. The compositor must composite a window that does not fit. A
    plane that is free and takes the format may still be refused, and only a test of the whole
    state tells (DRM_MODE_ATOMIC_TEST_ONLY)."""
    run.hardware.set_edid("sdr")
    run.hardware.description.setdefault("rules", {}).update(memory_bandwidth="36",
                                                            budget_error="ENOSPC")
    try:
        run.start_compositor()
    except CannotStart:
        pytest.skip("the compositor does not start with so little bandwidth")
    fall_back(run, lambda entry: entry.get("rule") == "memory_bandwidth")


@pytest.mark.parametrize("failure", ["import-error", "imported-fb-error"])
def test_offload_after(run: Run, failure: str) -> None:
    """A window's dma-buf comes from another device, and the card refuses to import it, or to make a
    framebuffer of it. The compositor must live, and composite the window or refuse the buffer.
    zwp_linux_buffer_params_v1.create has the event "failed" for a buffer that cannot be used, and
    allows no protocol error later. That an accepted buffer shows is the check's own requirement."""
    run.start_compositor()
    run.window()
    run.ctl("inject", failure, "errno=EINVAL", "count=1000000")
    fall_back(run, lambda entry: entry.get("injected"), "--foreign")
