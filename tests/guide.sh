#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# usage: tests/guide.sh [PROFILE]...
#
# Runs the clients of the guide in the guest, on every profile or on those given. They check their
# own colours; this script checks their routes, and that "vckmsctl show" finds no fault with them.
# They follow each other on one device, so each must also undo what the one before has left.
set -u
top=$(realpath "$(dirname "$0")/..")
built=$top/build/examples
# shellcheck source=tests/verdict.sh
. "$top/tests/verdict.sh" guide

# The routes of srgb-on-p3, its check, hdr-video and calibrate-monitor, as the guide lists them.
declare -A routes=(
	[full]='pipeline (curve, matrix, curve);writeback;COLOR_ENCODING;3D LUT and GAMMA_LUT'
	[next]='pipeline (curve, matrix, curve);writeback;Fixed Matrix;3D LUT and GAMMA_LUT'
	[amdgpu-dcn3]='pipeline (curve, matrix, curve);writeback;Fixed Matrix;3D LUT and GAMMA_LUT'
	[amdgpu-dcn2]='CRTC;CRC;COLOR_ENCODING;CPU and GAMMA_LUT'
	[intel-xe3p]='pipeline (LUT, matrix, LUT);CRC;COLOR_ENCODING;3D LUT and GAMMA_LUT'
	[intel-gen9]='CRTC;CRC;CPU, in SDR;CPU and GAMMA_LUT'
	[nvidia-ada]='CRTC;screenshot;COLOR_ENCODING;CPU and GAMMA_LUT'
	[vc4-pi4]='CPU;CRC;CPU;CPU'
	[rockchip-rk3588]='CPU;CRC;CPU, in SDR;CPU and GAMMA_LUT'
	[komeda-d71]='CPU;writeback;CPU, in SDR;CPU'
	[vkms]='pipeline (curve, matrix, curve);writeback;CPU, in SDR;CPU and GAMMA_LUT'
)

# takes ROUTE CLIENT ARGUMENT...: an empty ROUTE stands for any.
takes() {
	ends 0 timeout 300 "$built/$2" "${@:3}" sh -c 'vckmsctl -d guide --json show >shown' &&
		grep -qx "\(# \)\?route: ${1:-.*}" out &&
		{ grep -o '"warnings":.*' shown | tee -a err | grep -qx '"warnings":\[\]}'; }
}

# on ARGUMENT...: replaces the device, and sets $card to its node.
on() {
	[ -z "${card:-}" ] || vckmsctl remove guide
	ends 0 vckmsctl create guide "$@" && card=$(<out)
}

# The monitor must be far off before the calibration, and close after it.
is_calibrated() {
	awk '!/^#/ { n++; off += $5 > 3; bad += !($9 <= 1.5) } END { exit n != 16 || off < 8 || bad }' out
}

profiles=("$@")
[ $# != 0 ] || mapfile -t profiles < <(vckmsctl profiles)
for profile in "${profiles[@]}"; do
	IFS=';' read -r bars check video calibration <<<"${routes[$profile]:-}"
	name=${profile//-/_}

	# The bars fill the preferred mode, and a small one is quicker.
	on "$profile" && { vckmsctl -d guide mode 640x480 2>err || true; } && takes "$bars" srgb-on-p3 "$card" && grep -q "^${check:-.*}: " out
	verdict "bars_on_$name"
	takes "$video" hdr-video "$card" "$built/clip"
	verdict "video_on_$name"
	ends 0 vckmsctl -d guide edid "$top/examples/calibrate/wide-gamut.txt" &&
		takes "$calibration" calibrate-monitor "$card" "$built"/wide.{cube,icc} && is_calibrated
	verdict "calibration_on_$name"
done

on full && ends 0 vckmsctl -d guide inject test-error &&
	takes 'pipeline (LUT, matrix, LUT)' srgb-on-p3 "$card"
verdict bars_with_the_first_pipeline_refused
ends 1 "$built/hdr-video" --linear "$card" "$built/clip"
verdict linear_light_needs_a_pipeline_on_the_crtc
# The two ways to blend differ only under the subtitles, and the check must see that.
cp -r "$built/clip" swapped && cp swapped/{linear,pq}.png &&
	ends 1 "$built/hdr-video" "$card" swapped && grep -qx 'route: COLOR_ENCODING' out
verdict video_fails_against_another_blend

linear='Fixed Matrix, blended in linear light'
on next && takes "$linear" hdr-video --linear "$card" "$built/clip"
verdict linear_light_on_next
takes 'Fixed Matrix' hdr-video "$card" "$built/clip"
verdict video_after_linear_light
on --from "$top/examples/amd-crtc-pipeline.yaml" && takes "$linear" hdr-video --linear "$card" "$built/clip"
verdict linear_light_on_amds_proposal

vckmsctl remove guide && exit $failed
