#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# usage: tests/clone/guest.sh [DUMP]...
#
# Clones each card of each DUMP, inside the guest. drm_info on the clone must differ from
# the dump only in what "create" said, and modetest and Weston must light a connected
# monitor. With no DUMP it takes the cards of cards.py, and also clones vckms's own nodes.
# Logs go to build/clone/. VCKMS_PATIENCE is how many seconds each step may take.
# shellcheck disable=SC2317,SC2329 # the tests are called by name
set -u
shopt -s nullglob
export PYTHONDONTWRITEBYTECODE=1
top=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tests/compositors/lib.sh
. "$top/tests/compositors/lib.sh"

here=$top/tests/clone
logs=$top/build/clone
failed=0

# create ARG...: makes the device "clone", and sets $node.
create() {
	node=$(vckmsctl create clone "$@" 2>"$log/report.log") || fail "cannot create the clone"
	[ -c "$node" ] || fail "create printed '$node', which is no node"
}

# look FILE NODE [-j]
look() {
	drm_info "${@:3}" "$2" >"$log/$1" 2>"$log/drm_info.log" || fail "drm_info failed on $2"
}

has_monitor() {
	local status

	for status in /sys/class/drm/"${node##*/}"-*/status; do
		[[ $status = *Writeback* || $(<"$status") != connected ]] || return 0
	done
	return 1
}

# shows RRGGBB: on any CRTC, within the rounding of the gamma ramp that a client sets.
shows() {
	local crtc

	for ((crtc = 0; crtc < crtcs; crtc++)); do
		vckmsctl -d clone -c $crtc wait --timeout 0 --tolerance 2 "pixel:20,20=#$1" && return
	done
	return 1
}

light_up() {
	look lit.txt "$node"
	crtcs=$(grep -cE '─CRTC [0-9]+$' "$log/lit.txt")

	# modetest ends at the end of its input, so give it one that has none.
	mkfifo "$XDG_RUNTIME_DIR/input"
	exec <>"$XDG_RUNTIME_DIR/input"
	start modetest modetest -M vckms -r -F plain
	await "modetest's grey" shows 777777
	stop modetest

	udevadm settle --timeout="$patience"
	printf '[shell]\nbackground-color=0xff40a060\n' >"$log/weston.ini"
	start weston weston --backend=drm --drm-device="${node##*/}" --renderer=pixman \
		--shell=kiosk --config="$log/weston.ini" --idle-time=0 --continue-without-input \
		--logger-scopes=log
	await "Weston's background" shows 40a060
}

# test_dump DUMP NODE
test_dump() {
	local json=()

	[ "$(head -c 1 "$1")" != "{" ] || json=(-j)
	create --from "$1" --card "$2"
	look clone.txt "$node" "${json[@]}"
	"$here/compare.py" "$1" "$2" "$log/clone.txt" "$log/report.log" >"$log/differences.log" 2>&1 ||
		fail "the clone differs in ways that create did not say"
	! has_monitor || light_up
}

# The comparison is worth something only if each line of the report is needed to pass it.
test_each_note_is_needed() {
	local dump=$logs/cards/oddity.txt line

	create --from "$dump"
	look clone.txt "$node"
	"$here/compare.py" "$dump" /dev/dri/card0 "$log/clone.txt" "$log/report.log" \
		>"$log/differences.log" 2>&1 || fail "the comparison fails with the whole report"
	for line in 'caps' 'the whole object' 'formats that' 'GAMMA_LUT_SIZE' 'stereo modes'; do
		grep -vF "$line" "$log/report.log" >"$log/shorter.txt"
		"$here/compare.py" "$dump" /dev/dri/card0 "$log/clone.txt" "$log/shorter.txt" \
			>"$log/differences.log"
		[ -s "$log/differences.log" ] || fail "the comparison passes without the note '$line'"
	done
}

colorops_of() {
	grep -E '\b(curve|lut[13]d|matrix|multiplier)\b' "${configfs%/*}/$1/hardware"
}

edids_of() {
	local edid

	for edid in /sys/class/drm/"${1##*/}"-*/edid; do
		cksum <"$edid"
	done | sort
}

# test_node PROFILE [OPTION]...
test_node() {
	local original

	original=$(vckmsctl create original "$@") || fail "cannot create the original"
	create --from "$original"
	! grep -E '(Left out|Changed|Added):$' "$log/report.log" || fail "the clone is not whole"
	look original.json "$original" -j
	look clone.json "$node" -j
	"$here/compare.py" "$log/original.json" "$original" "$log/clone.json" /dev/null \
		>"$log/differences.log" 2>&1 || fail "the clone differs from its original"
	[ "$(colorops_of clone)" = "$(colorops_of original)" ] || fail "the pipelines differ"
	[ "$(edids_of "$node")" = "$(edids_of "$original")" ] || fail "the EDIDs differ"
}

# test_modetest OPTION...: the real modetest shows a device, whose clone must have the same objects.
test_modetest() {
	local original

	original=$(vckmsctl create original "$@") || fail "cannot create the original"
	modetest -M vckms -a >"$log/modetest.txt" || fail "modetest failed"
	create --from "$log/modetest.txt"
	look original.json "$original" -j
	look clone.json "$node" -j
	"$here/compare.py" "$log/original.json" "$original" "$log/clone.json" "$log/report.log" \
		>"$log/differences.log" 2>&1 || fail "the clone differs from its original"
	[ "$(edids_of "$node")" = "$(edids_of "$original")" ] || fail "the EDIDs differ"
}

test_borrowed_pipelines() {
	create --from "$logs/cards/laptop.txt" --pipelines amdgpu-dcn3
	[ "$(colorops_of clone | grep -c lut3d:17)" = 4 ] || fail "not four planes have a 3D LUT"
}

test_refusal_leaves_nothing() {
	cat "$logs"/cards/{laptop,panel}.txt >"$log/two.txt"
	! vckmsctl create clone --from "$log/two.txt" 2>"$log/report.log" || fail "no card was chosen"
	grep -q -e '--card card0.2 *tinylcd' "$log/report.log" || fail "the cards are not listed"
	[ ! -e "${configfs%/*}/clone" ] || fail "a device is left"
}

clean_up() {
	local status=$? device

	if [ $status != 0 ]; then
		vckmsctl -d clone why >"$log/why.log" 2>&1
		tail -v -n 40 "$log"/*.log | note
	fi
	stop_all
	for device in clone original; do
		[ ! -e "${configfs%/*}/$device" ] || vckmsctl remove $device
	done
	rm -rf "$XDG_RUNTIME_DIR"
}

# run NAME TEST ARG...
run() {
	if (
		pids=()
		log=$logs/$1
		rm -rf "$log"
		mkdir -p "$log"
		XDG_RUNTIME_DIR=$(mktemp -d) || fail "cannot make a directory"
		export XDG_RUNTIME_DIR
		trap clean_up EXIT
		"test_$2" "${@:3}"
	); then
		echo "ok clone.$1"
	else
		echo "not ok clone.$1"
		failed=1
	fi
}

run_dump() {
	local nodes path

	if ! nodes=$("$here/compare.py" --nodes "$1") || [ -z "$nodes" ]; then
		echo "# compare.py finds no card in $1"
		echo "not ok clone.${1##*/}"
		failed=1
	fi
	for path in $nodes; do
		run "${1##*/}-${path##*/}" dump "$1" "$path"
	done
}

[ -w "$configfs/enabled" ] || fail "needs root and vckms's default device: use scripts/vm"
start_services

# modetest takes the first device of a driver, so the default device has to make way.
trap 'stop_all; echo 1 >"$configfs/enabled"' EXIT
echo 0 >"$configfs/enabled" || fail "cannot disable the default device"

if [ $# = 0 ]; then
	"$here/cards.py" "$logs/cards" || fail "cannot write the dumps"
	set -- "$logs"/cards/*.{json,txt}
	for name in each_note_is_needed borrowed_pipelines refusal_leaves_nothing; do
		run $name $name
	done
	for profile in $(<"${configfs%/*}/profiles"); do
		run "node-$profile" node "$profile"
	done
	run node-dock node full --dock 2 --panel left-side-up
	run node-inert node --from "$top/tests/config/seeds/description/inert.yaml"
	run modetest-dock modetest full --dock 2 --panel left-side-up
	run modetest-vendor modetest --from "$logs/cards/vendor.json"
fi
for dump; do
	run_dump "$dump"
done
[ $failed = 0 ]
