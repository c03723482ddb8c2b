# SPDX-License-Identifier: GPL-2.0
"""The tests of programs that drive the device without Wayland."""

import re
import subprocess
from pathlib import Path

from bars import COLOURS, NEAR, PQ_COLOURS, VIDEO, expect_bars, expect_hdr, expect_signal
from vckms_check.process import FBDEV_EMULATION
from vckms_check.settings import Launch

TOP = Path(__file__).resolve().parents[2]
BUILT = TOP / "build/tests/compositors"


def renew(run):
    """The console is on screen, as scripts/vm leaves it. kmssink sends HDR metadata only then."""
    run.hardware.connector["preferred_mode"] = "{}x{}".format(*VIDEO)
    FBDEV_EMULATION.write_text("1")
    run.renew()
    FBDEV_EMULATION.write_text("0")
    for depth in Path("/sys/class/graphics").glob("fb[0-9]*/bits_per_pixel"):
        depth.write_text(depth.read_text())


def output_of(run, *command, check=True):
    return subprocess.run(command, env=run.environment, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, check=check).stdout


def await_output(run, text, *command):
    run.until(f"'{text}' from {command[0]}", lambda: text in output_of(run, *command, check=False))


def test_modetest(run):
    """Its legacy and atomic patterns show exactly, and it sees the connector go and return."""
    smpte = ("c0c0c0", "c0c000", "00c0c0", "00c000", "c000c0", "c00000", "0000c0")
    renew(run)
    legacy = run.spawn("modetest", "-M", "vckms", "-r", "-F", "smpte")
    expect_bars(run, "SMPTE bars", smpte)
    for command, status in (("unplug", "disconnected"), ("plug", "connected")):
        run.ctl(command)
        await_output(run, f"\t{status}\t{run.card.connector()}", "modetest", "-M", "vckms", "-c")
    expect_bars(run, "SMPTE bars after the hotplug", smpte)
    legacy.stop()
    run.launch(Launch(["modetest", "-M", "vckms", "-a", "-r", "-F", "plain"]))
    expect_bars(run, "plain grey", ["777777"])


def as_in_the_guide(run, command, nth=0):
    """Every line that docs/debugging.md shows of a report must be in it, but for its numbers."""

    def masked(text):
        return re.sub(" +", " ", re.sub("[0-9][0-9.e-]*", "N", text))

    output = masked(output_of(run, "vckmsctl", "-d", run.card.name, *command.split()))
    shown = re.findall(rf"^\$ vckmsctl {command}\n(.*?)(?=^\$ |^```)",
                       (TOP / "docs/debugging.md").read_text(), re.MULTILINE | re.DOTALL)[nth]
    lines = [line for line in shown.splitlines() if line and "..." not in line]
    assert lines
    for line in lines:
        assert masked(line) in output, f"'vckmsctl {command}' lacks the guide's line: {line}"


def test_debugging(run):
    """The walk-throughs of docs/debugging.md print what that page shows."""
    mistakes = str(TOP / "build/examples/mistakes")
    renew(run)
    assert subprocess.run([mistakes, "lut-size"], check=False).returncode
    as_in_the_guide(run, "why")
    as_in_the_guide(run, "log")

    client = run.spawn(mistakes, "dark-lut")
    expect_signal(run, mode="640x480@60")
    for command in ("pixel 100 100", "trace 100 100", "show"):
        as_in_the_guide(run, command)
    client.stop()

    run.ctl("reset")
    output_of(run, mistakes, "leave-hdr")
    run.launch(Launch(["modetest", "-M", "vckms", "-r", "-F", "plain"]))
    run.ctl("wait", "eotf=pq", "pixel:0,0=#696969")
    as_in_the_guide(run, "show", 1)
    run.ctl("reset")
    run.ctl("wait", "eotf=none", "pixel:0,0=#777777")


def test_xorg(run):
    """The root window shows, also rotated and with another gamma, and xrandr sees a hotplug."""
    renew(run)
    connector, bitmap = run.card.connector(), Path(run.environment["HOME"], "halves.xbm")
    run.launch(Launch(["Xorg", ":0", "-noreset"], {"DISPLAY": ":0"}))
    await_output(run, f"{connector} connected", "xrandr")
    # This is one row of the screen, whose left half has the foreground colour.
    row = "0xff,\n" * (VIDEO[0] // 16) + "0x00,\n" * (VIDEO[0] // 16)
    bitmap.write_text(f"#define b_width {VIDEO[0]}\n#define b_height 1\n"
                      f"static char b_bits[] = {{\n{row}}};\n")
    output_of(run, "xsetroot", "-bitmap", bitmap, "-fg", "#c04020", "-bg", "#5060d0")
    # Xorg's neutral gamma ramp shifts each code left by 8 bits, which is up to a step too dark.
    expect_bars(run, "the root window", ("c04020", "5060d0"), NEAR)

    output_of(run, "xrandr", "--output", connector, "--rotate", "inverted")
    expect_bars(run, "the screen upside down", ("5060d0", "c04020"), NEAR)
    output_of(run, "xrandr", "--output", connector, "--gamma", "0.5:1:1")
    expect_bars(run, "red squared", ("1960d0", "914020"), NEAR)
    for command, status in (("unplug", "disconnected"), ("plug", "connected")):
        run.ctl(command)
        await_output(run, f"{connector} {status}", "xrandr")


def start_mpv(run, video, options):
    renew(run)
    run.launch(Launch(["mpv", "--no-config", "--no-audio", "--no-input-terminal", "--osc=no",
                       "--keep-open=always", "--drm-device={card}", *options.split(),
                       str(BUILT / video)]))


def test_mpv(run):
    """A BT.709 video shows its colours."""
    start_mpv(run, "sdr.mkv", "--vo=drm --zimg-dither=no")
    expect_bars(run, "the video", COLOURS, NEAR)


def test_mpv_hdr(run):
    """The monitor receives PQ and BT.2020, and a PQ video's values reach it unchanged."""
    start_mpv(run, "hdr.mkv", """--vo=gpu-next --gpu-context=drm --gpu-sw=yes --profile=fast
        --target-colorspace-hint=yes --target-trc=pq --target-prim=bt.2020
        --drm-format=xrgb2101010 --tone-mapping=clip --gamut-mapping-mode=clip""")
    expect_hdr(run, PQ_COLOURS)


def start_kmssink(run, video, caps, *properties):
    """The planes convert the YCbCr, since nothing else does. The video has the pixels of the
    built-in monitor, whose 16:9 panel shows a 4:3 mode."""
    size = "width={},height={},pixel-aspect-ratio=4/3".format(*VIDEO)
    renew(run)
    run.launch(Launch(
        ["gst-launch-1.0", "multifilesrc", f"location={BUILT / video}", "loop=true",
         "do-timestamp=true", f"caps=video/x-raw,format={caps},{size},framerate=10/1", "!",
         "kmssink", "driver-name=vckms", *properties],
        {"GST_PLUGIN_SYSTEM_PATH": "", "GST_REGISTRY_FORK": "no",
         "GST_PLUGIN_PATH": str(BUILT / "gstreamer")}))


def test_kmssink(run):
    """A BT.709 video shows its colours, from an NV12 plane."""
    start_kmssink(run, "sdr.nv12", "NV12", "plane-properties=s,COLOR_ENCODING=1")
    expect_bars(run, "the video", COLOURS, NEAR)


def test_kmssink_hdr(run):
    """The monitor receives PQ and BT.2020, and a PQ video's values reach it unchanged."""
    display = "35400:14600:8500:39850:6550:2300:15635:16450:10000000:1"
    start_kmssink(run, "hdr.p010", "P010_10LE,colorimetry=bt2100-pq,mastering-display-info="
                  f"(string){display},content-light-level=(string)1000:400",
                  "plane-properties=s,COLOR_ENCODING=2", "connector-properties=s,Colorspace=9")
    expect_hdr(run, PQ_COLOURS)
