#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# usage: tests/guide.sh
#
# Runs the client of docs/guide.md on the profiles, in the guest. The client checks its own
# colours; this script checks which route it took, and which check it made.
set -u
client=$(realpath "$(dirname "$0")/../build/examples/srgb-on-p3")
# shellcheck source=tests/verdict.sh
. "$(dirname "$0")/verdict.sh" guide

# takes ROUTE CHECK: runs the client on $card.
takes() {
	ends 0 timeout 60 "$client" "$card" && [[ $(<out) = "route: $1"$'\n'"$2: "* ]]
}

# on PROFILE: replaces the device, and sets $card to its node.
on() {
	[ -z "${card:-}" ] || vckmsctl remove guide
	ends 0 vckmsctl create guide "$1" && card=$(<out)
}

on full && takes 'pipeline (curve, matrix, curve)' writeback
verdict full
ends 0 vckmsctl -d guide inject test-error && takes 'pipeline (LUT, matrix, LUT)' writeback
verdict full_with_its_first_pipeline_refused
on amdgpu-dcn3 && takes 'pipeline (curve, matrix, curve)' writeback
verdict amdgpu_dcn3
on intel-xe3p && takes 'pipeline (LUT, matrix, LUT)' CRC
verdict intel_xe3p
on amdgpu-dcn2 && takes CRTC CRC
verdict amdgpu_dcn2
on komeda-d71 && takes CPU writeback
verdict komeda_d71

vckmsctl remove guide && exit $failed
