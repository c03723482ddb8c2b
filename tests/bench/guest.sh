#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# usage: tests/bench/guest.sh [--no-peer] [OPTION OF scripts/vm]...
#
# Times vckms and upstream VKMS in the same guest, and prints medians with their
# spread, ratios, and whether each target is met. A missed target is no error.
# Each driver has its own boots, so that a kernel warning has one suspect.
# The guest is native unless --accel tcg asks for emulation, which has other targets.
#
#   --no-peer  leave out VKMS
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd -P)
# shellcheck source=scripts/lib.sh
. "$here/../../scripts/lib.sh"
cd "$here/../.."

program=build/tests/bench/guest
samples=build/tests/bench/guest.samples
chosen=build/tests/bench/guest.path
peer_scenes=(dumb desktop blend video managed)
boots=5

has_samples() {
	[ "$(grep -c "^vkms.${1/dumb/used_buffer} " $samples)" -ge 3 ]
}

# In the guest: measures the driver that is loaded, and of VKMS what has too few samples so far.
measure() {
	local scene

	if [ -z "${VKMS_MODULE:-}" ]; then
		say "timing vckms"
		cp /sys/module/vckms/parameters/path $chosen
		$program vckms >>$samples
		return
	fi
	for scene in "${peer_scenes[@]}"; do
		! has_samples "$scene" || continue
		say "timing VKMS: $scene"
		$program vkms "$scene" >>$samples
	done
}

boot() {
	scripts/vm --timeout 1200 "$@" -- tests/bench/guest.sh --in-guest
}

# VKMS may lose a job (3), make the kernel warn (123) or hang (124).
time_peer() {
	local count status

	for ((count = 1; count <= boots; count++)); do
		status=0
		boot --peer "$@" || status=$?
		[ $status != 130 ] || exit $status
		[ $status = 0 ] || say "VKMS failed with status $status"
		! has_samples "${peer_scenes[-1]}" || return 0
	done
	say "giving up on VKMS after $boots boots"
}

peer=1
case ${1:-} in
--in-guest) measure; exit ;;
--no-peer) peer=''; shift ;;
-h | --help) usage; exit ;;
esac

scripts/root -- make -s -f tests/bench/guest.mk
: >$samples
boot "$@" || die "timing vckms failed with status $?"
[ -z "$peer" ] || time_peer "$@"
echo "Host:$(sed -n '/^model name/{s/.*://p;q}' /proc/cpuinfo); path $(<$chosen)"
LC_ALL=C sort -k 1,1 -k 2,2n $samples | awk -v path="$(<$chosen)" -f tests/bench/guest.awk
