# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # the variables of run and lib.sh
# The tests of programs that drive the device without Wayland.

modetest_sees() {
	modetest -M vckms -c | grep -P "\t$1\t$connector\b"
}

test_modetest() {
	local smpte=(c0c0c0 c0c000 00c0c0 00c000 c000c0 c00000 0000c0)

	# It ends at the end of its input, so give it one that has none.
	mkfifo "$XDG_RUNTIME_DIR/input"
	exec <>"$XDG_RUNTIME_DIR/input"

	start legacy modetest -M vckms -r -F smpte
	expect_bars "SMPTE bars" --exact "${smpte[@]}"
	unplug
	await "a disconnected connector" modetest_sees disconnected
	plug
	await "a connected connector" modetest_sees connected
	expect_bars "SMPTE bars after the hotplug" --exact "${smpte[@]}"
	stop legacy

	start atomic modetest -M vckms -a -r -F plain
	expect_bars "plain grey" --exact 777777
}

# Every line that docs/debugging.md shows of a report must be in it, but for its numbers.
as_in_the_guide() {
	local mask='s/[0-9][0-9.e-]*/N/g; s/  */ /g' line output shown

	output=$(vckmsctl "$@" 2>&1 | tee -a "$log/reports.txt" | sed "$mask")
	shown=$(awk -v command="\$ vckmsctl $*" -v nth="${nth:-1}" \
		'/^(\$ |```)/ { on = $0 == command && ++seen == nth; next } on && NF && !/\.\.\./' \
		"$top/docs/debugging.md" | sed "$mask")
	[ -n "$shown" ] || fail "the guide does not show 'vckmsctl $*'"
	while IFS= read -r line; do
		[[ $output = *"$line"* ]] || fail "'vckmsctl $*' lacks the guide's line: $line"
	done <<<"$shown"
}

test_debugging() {
	local mistakes=$top/build/examples/mistakes

	! "$mistakes" lut-size 2>"$log/lut-size.log" || fail "the wrong LUT was accepted"
	as_in_the_guide why
	as_in_the_guide log

	start client "$mistakes" dark-lut
	expect "the client's mode" wait mode=640x480
	as_in_the_guide pixel 100 100
	as_in_the_guide trace 100 100
	as_in_the_guide show
	stop client

	vckmsctl reset || fail "cannot reset"
	"$mistakes" leave-hdr || fail "cannot leave HDR behind"
	mkfifo "$XDG_RUNTIME_DIR/input"
	exec <>"$XDG_RUNTIME_DIR/input"
	start modetest modetest -M vckms -r -F plain
	expect "grey through the old pipeline" wait eotf=pq 'pixel:0,0=#696969'
	nth=2 as_in_the_guide show
	vckmsctl reset || fail "cannot reset"
	expect "plain grey" wait eotf=none 'pixel:0,0=#777777'
}

xrandr_sees() {
	xrandr | grep "^$connector $1"
}

test_xorg() {
	local half=$((${size%x*} / 16)) row

	export DISPLAY=:0
	start xorg Xorg $DISPLAY -noreset -logfile "$log/xorg-server.log"
	await "the X server" xrandr_sees connected
	# One row of the screen, whose left half has the foreground colour.
	row=$(printf '0xff,%.0s' $(seq $half); printf '0x00,%.0s' $(seq $half))
	printf '#define b_width %s\n#define b_height 1\nstatic char b_bits[] = {\n%s};\n' \
		"${size%x*}" "${row//,/$',\n'}" >"$log/halves.xbm"
	xsetroot -bitmap "$log/halves.xbm" -fg '#c04020' -bg '#5060d0' || fail "xsetroot failed"
	# Xorg's neutral gamma ramp shifts each code left by 8 bits, which is up to a step too dark.
	expect_bars "the root window" --near c04020 5060d0

	xrandr --output "$connector" --rotate inverted || fail "xrandr cannot rotate"
	expect_bars "the screen upside down" --near 5060d0 c04020
	xrandr --output "$connector" --gamma 0.5:1:1 || fail "xrandr cannot set the gamma"
	expect_bars "red squared" --near 1960d0 914020
	unplug
	await "a disconnected output" xrandr_sees disconnected
	plug
	await "a connected output" xrandr_sees connected
}

start_mpv() {
	start mpv mpv --no-config --no-audio --no-input-terminal --keep-open=always --osc=no \
		--drm-device="/dev/dri/$card" "$@"
}

test_mpv() {
	start_mpv --vo=drm --zimg-dither=no "$helpers/sdr.mkv"
	expect_bars "the video" --near "${colours[@]}"
}

test_mpv_hdr() {
	start_mpv --vo=gpu-next --gpu-context=drm --gpu-sw=yes --profile=fast \
		--target-colorspace-hint=yes --target-trc=pq --target-prim=bt.2020 \
		--drm-format=xrgb2101010 --tone-mapping=clip --gamut-mapping-mode=clip \
		"$helpers/hdr.mkv"
	check_hdr --near "${pq_colours[@]}"
}

# start_kmssink FILE FORMAT PROPERTY...: the planes convert the YCbCr, since nothing else does.
# The video has the pixels of the built-in monitor, whose 16:9 panel shows a 4:3 mode.
start_kmssink() {
	local size=width=1024,height=768,pixel-aspect-ratio=4/3

	start kmssink env GST_PLUGIN_SYSTEM_PATH= GST_REGISTRY_FORK=no \
		GST_PLUGIN_PATH="$helpers/gstreamer" gst-launch-1.0 \
		multifilesrc location="$helpers/$1" loop=true do-timestamp=true \
		caps="video/x-raw,format=$2,$size,framerate=10/1" ! \
		kmssink driver-name=vckms "${@:3}"
}

test_kmssink() {
	start_kmssink sdr.nv12 NV12 plane-properties=s,COLOR_ENCODING=1
	expect_bars "the video" --near "${colours[@]}"
}

test_kmssink_hdr() {
	local metadata=35400:14600:8500:39850:6550:2300:15635:16450:10000000:1

	metadata="mastering-display-info=(string)$metadata,content-light-level=(string)1000:400"
	start_kmssink hdr.p010 "P010_10LE,colorimetry=bt2100-pq,$metadata" \
		plane-properties=s,COLOR_ENCODING=2 connector-properties=s,Colorspace=9
	check_hdr --near "${pq_colours[@]}"
}
