# SPDX-License-Identifier: GPL-2.0
"""Windows that a compositor puts on a plane of the card."""

from dataclasses import dataclass

import pytest
from vckms_check.errors import Failure
from vckms_check.hardware import Hardware
from vckms_check.picture import Picture, Region, compare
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
    """Returns the rows of the inset, which lie above the centre, where a cursor starts."""
    margin = picture.width // 4 if layout == "--inset" else 0
    return picture.width - 2 * margin, picture.height // 4, margin, picture.height // 8


def present(run: Run, content: Content, *options: str) -> tuple[Window, Picture]:
    window = run.window(*content.options, *options, colours=content.colours)
    run.steady()
    run.animate(FRAMES)
    return window, run.steady()


def use_monitor(hardware: Hardware, monitor: str) -> Hardware:
    hardware.set_edid(monitor)
    if monitor == "hdr" and "hdr_metadata" not in hardware.connector:
        pytest.skip("the card cannot signal HDR")
    return hardware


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
    run.start_compositor(use_monitor(run.hardware, monitor), hdr)
    offloaded = {}
    for layout in content.layouts:
        window, picture = present(run, content, "--dmabuf", layout)
        if window.is_on_plane(run.card):
            offloaded[layout] = picture
    if not offloaded:
        pytest.skip("the compositor did not put the window on a plane")

    plain = use_monitor(Hardware(run.subject.description), monitor)
    plain.remove_overlays_and_pipelines()
    run.start_compositor(plain, hdr)
    for layout, picture in offloaded.items():
        window, composited = present(run, content, "--dmabuf", layout, "--covered")
        if window.is_on_plane(run.card):
            pytest.skip("the compositor has the window on a plane even without overlays")
        region = window_region(picture, layout)
        if not compare(composited, picture, outliers=EDGE_SHARE, region=region,
                       signal=False).problem:
            continue
        # A second look confirms the difference, and leaves it on screen for the trace.
        run.start_compositor(run.hardware, hdr)
        window = present(run, content, "--dmabuf", layout)[0]
        if not window.is_on_plane(run.card):
            pytest.skip("the compositor did not put the window on a plane a second time")
        run.expect("on a plane, the window is not as it is composited", composited,
                   outliers=EDGE_SHARE, region=region, signal=False)
        pytest.skip("the window on a plane differs from one start to the next")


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
    run.start_compositor(use_monitor(run.hardware, monitor), monitor == "hdr")
    if not any(move_onto_plane_and_off(run, content, layout) for layout in content.layouts):
        pytest.skip("the compositor did not put the window on a plane")


def fall_back(run: Run, errno: str, *options: str) -> None:
    """Requires that a dma-buf which the card refuses with `errno` shows as shared memory does."""
    content = CONTENTS["sdr"]
    for layout in content.layouts:
        run.window(layout)
        composited = run.steady()
        run.window(colours=OTHER_COLOURS)
        run.card.mark("the card may refuse the window")
        present(run, content, "--dmabuf", layout, *options)
        run.expect("the window does not show", composited, delta_e=FLASH, outliers=EDGE_SHARE,
                   region=window_region(composited, layout), signal=False)
        if any(entry.get("error") == errno and not entry["probe"]
               for entry in run.card.log("--since=the card may refuse the window")):
            return
    pytest.skip("the compositor asked nothing of the card that it refuses")


def test_offload_over_budget(run: Run) -> None:
    """The card has the memory bandwidth for one plane of the screen's size, and refuses more with
    ENOSPC, as a Raspberry Pi does. The compositor must composite a window that does not fit. A
    plane that is free and takes the format may still be refused, and only a test of the whole
    state tells (DRM_MODE_ATOMIC_TEST_ONLY)."""
    run.hardware.set_edid("sdr")
    run.hardware.description.setdefault("rules", {}).update(memory_bandwidth="36",
                                                            budget_error="ENOSPC")
    run.start_compositor()
    fall_back(run, "ENOSPC")


@pytest.mark.parametrize("failure", ["import-error", "imported-fb-error"])
def test_offload_after(run: Run, failure: str) -> None:
    """A window's dma-buf comes from another device, and the card refuses to import it, or to make a
    framebuffer of it. The compositor must composite the window, or refuse the buffer. Once it has
    accepted a buffer, it may not fail to show it (zwp_linux_buffer_params_v1.create)."""
    run.start_compositor()
    run.window()
    run.ctl("inject", failure, "errno=EINVAL", "count=1000000")
    fall_back(run, "EINVAL", "--foreign")
