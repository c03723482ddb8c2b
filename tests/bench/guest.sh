#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# usage: tests/bench/guest.sh [--no-peer] [OPTION OF scripts/vm]...
#
# Times vckms and upstream VKMS in the same guest, and prints medians with their
# spread, ratios, and whether each target is met. A missed target is no error.
#
#   --no-peer  leave out VKMS, which takes most of the time
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd -P)
# shellcheck source=scripts/lib.sh
. "$here/../../scripts/lib.sh"
cd "$here/../.."

program=build/tests/bench/guest
samples=build/tests/bench/guest.samples
peer_scenes=(desktop blend video managed)
boots=5

# In the guest: measures whatever has too few samples so far.
measure() {
	local scene

	if ! grep -q '^commit.flip ' $samples; then
		[ ! -d /sys/module/vkms ] || rmmod vkms
		[ -d /sys/module/vckms ] || insmod "${VCKMS_MODULE:?}"
		say "timing vckms"
		$program vckms >>$samples || exit 1
		[ -n "${VKMS_MODULE:-}" ] || exit 0
		rmmod vckms
		insmod "$VKMS_MODULE" enable_overlay=1 enable_plane_pipeline=1
	fi
	for scene in "${peer_scenes[@]}"; do
		[ "$(grep -c "^vkms.$scene " $samples)" -lt 3 ] || continue
		say "timing VKMS: $scene"
		$program vkms "$scene" >>$samples
	done
}

peer=(--peer)
case ${1:-} in
--in-guest) measure; exit ;;
--no-peer) peer=(); shift ;;
-h | --help) usage; exit ;;
esac

scripts/root -- make -s -f tests/bench/guest.mk
: >$samples
for ((boot = 1; ; boot++)); do
	status=0
	scripts/vm "${peer[@]}" --timeout 1200 "$@" -- tests/bench/guest.sh --in-guest || status=$?
	# VKMS may lose a job (3), make the kernel warn (123) or hang (124). vckms may not.
	[ $status != 0 ] || break
	if [ ${#peer[@]} = 0 ] || ! grep -q '^commit.flip ' $samples; then
		die "timing vckms failed with status $status"
	fi
	[ "$(grep -c "^vkms.${peer_scenes[-1]} " $samples)" -lt 3 ] || break
	[ "$boot" -lt $boots ] || { say "giving up on VKMS after $boots boots"; break; }
	say "VKMS failed with status $status; booting again"
done
LC_ALL=C sort -k 1,1 -k 2,2n $samples | awk -f tests/bench/guest.awk
